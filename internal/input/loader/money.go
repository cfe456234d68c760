package loader

import (
	"fmt"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
)

func parseSum(s string) (float64, error) {
	sum, err := quantity.Number(s)
	switch _, unit := quantity.Split(s); {
	case err != nil && strings.HasPrefix(s, "-"):
		return 0, err
	case err != nil || unit != "" || sum > 1e100:
		return 0, fmt.Errorf("%q is not a sum of money; write a plain number such as 2500 or 1.2e6, with no sign of currency and no thousands separator", s)
	}
	return sum, nil
}

// money returns the study's, which begins to exist when the first key of money is met.
func (d *decoder) money() *model.Money {
	if d.study.Money == nil {
		d.study.Money = &model.Money{Prices: map[int]float64{}}
	}
	return d.study.Money
}

// sum reads a key of money, which is 0 if it is absent.
func (d *decoder) sum(r *record, key string) float64 {
	e := r.find(key)
	if e != nil {
		d.money()
	}
	return readEntry(r, e, parseSum, 0)
}

func (d *decoder) moneySettings(top *record) {
	if top.find("price") != nil || top.find("currency") != nil || top.find("discount_rate") != nil {
		m := d.money()
		m.Currency, m.Price, m.DiscountRate = top.text("currency"), d.sum(top, "price"), read(top, "discount_rate", quantity.Share, 0)
	}
}

func (d *decoder) addOutlay(kind, id string, capital, annual float64) {
	if capital+annual > 0 {
		d.money().Outlays = append(d.money().Outlays, model.Outlay{Kind: kind, ID: id, Capital: capital, Annual: annual})
	}
}

// noteMoney checks the sums on a type, or on a row with no copies. They bring the metrics of money, though nothing may be paid.
func (d *decoder) noteMoney(r *record) {
	for _, key := range []string{"price", "capital_cost", "unit_cost", "annual_cost", "repair_cost"} {
		d.sum(r, key)
	}
	d.storeUnitCost(r)
}

func (d *decoder) storeUnitCost(r *record) float64 {
	if r.find("storage") == nil {
		return 0
	}
	return d.sum(d.openStorage(r), "unit_cost")
}

// ratedRow is a component that pays a unit_cost on a rating which a profile multiplies.
type ratedRow struct {
	owner  model.Owner
	rating float64
}

// readCosts reads those of the component that was added last. Supply is unlimited if it has none.
func (d *decoder) readCosts(r *record, c model.Owner, supply, extra float64) {
	kind, id := d.study.Identify(c)
	capital, p := extra+d.sum(r, "capital_cost"), d.study.Part(c)
	if each := d.sum(r, "unit_cost"); each > 0 {
		rating := p.Capacity
		if rating == unlimited {
			rating = supply
		}
		if rating == unlimited {
			remedy := "give it a capacity, or write capital_cost"
			if r.find("storage") != nil {
				remedy = "for a cost per unit of volume, put it inside `storage: {...}`"
			}
			r.failf(r.posOf("unit_cost"), "unit_cost is per unit of capacity, else of supply, and it has no finite one; %s", remedy)
			return
		}
		if capital += each * rating; p.Profile != model.None && d.catalogue.entries[p.Profile].source.isFlow && (kind == model.KindEdge || p.Capacity == unlimited) {
			d.ratedRows = append(d.ratedRows, ratedRow{c, rating})
		}
	}
	d.addOutlay(kind, id, capital, d.sum(r, "annual_cost"))
}

func (d *decoder) readNodeMoney(r *record, v int) {
	n, supply, store := &d.study.Nodes[v], unlimited, 0.0
	if r.find("supply") != nil {
		supply = n.Supply
	}
	if n.Storage != nil {
		store = d.storeUnitCost(r) * n.Storage.Volume
	}
	if d.readCosts(r, model.Owner(v), supply, store); r.find("price") == nil {
		return
	}
	switch price := d.sum(r, "price"); {
	case r.find("demand") == nil:
		d.warnf(r, r.posOf("price"), "its price has no effect, since it has no demand; a price is paid for what goes unserved")
	case d.study.Sharing == model.NoSharing:
		r.failf(r.posOf("price"), "a demand's own price needs sharing, to say who loses; add `sharing: proportional`, or give the study one `price`")
	default:
		d.money().Prices[v] = price
	}
}

func (d *decoder) warnOfMoney(top *record) {
	s := d.study
	if s.Money == nil {
		return
	}
	for _, v := range s.Demands() {
		if _, own := s.Money.Prices[v]; !own && len(s.Money.Prices) > 0 && top.find("price") == nil {
			d.warnf(d.recordOf(&s.Nodes[v]), s.Nodes[v].Pos, "what it loses costs nothing, since neither it nor the study has a price; add one, which may be 0")
		}
	}
	for _, row := range d.ratedRows {
		p := s.Part(row.owner)
		if profile := &s.Profiles[p.Profile]; profile.Gain*profile.Peak() > 1+1e-9 {
			kind, id := s.Identify(row.owner)
			d.warnf(&record{noun: kind, id: id}, p.Pos, "unit_cost is paid on its rating of %s, but its series makes it flow up to %s; give it its true rating",
				quantity.Format(row.rating), quantity.Format(quantity.Round(row.rating*profile.Gain*profile.Peak(), 6)))
		}
	}
	d.warnOfMoneyUnits()
}

// warnOfMoneyUnits speaks of headings such as kEUR or $/kW, since sums are never converted.
func (d *decoder) warnOfMoneyUnits() {
	currency := d.study.Money.Currency
	volume, _ := quantity.VolumeUnit(d.study.FlowUnit)
	for _, heading := range d.moneyUnits {
		unit, per, _ := strings.Cut(strings.ReplaceAll(heading.text, " ", ""), "/")
		if currency == "" {
			currency = unit
		}
		known := []string{"", volume, d.study.FlowUnit, "(" + d.study.FlowUnit + ")", "failure", "repair", "unit"}
		switch {
		case unit != currency:
			d.warnings.Addf(heading.pos, "the column is in %s but other sums are in %s, and sums are not converted; use one currency throughout", unit, currency)
		case !slices.Contains(known, per) && quantity.HoursIn(per) != quantity.Year && d.study.FlowUnit != "":
			d.warnings.Addf(heading.pos, "the column is per %s, and sums are not converted; give prices per %s, unit costs per %s or %[2]s, and annual costs per year",
				per, volume, d.study.FlowUnit)
		}
	}
}
