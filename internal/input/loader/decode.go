package loader

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/series"
	"github.com/availsim/availsim/sim/events"
)

const tooManyEdges = "the study is past the limit of 5 million edges; reduce the network"

const (
	maxEvents       = 1e11
	maxPeriods      = 100_000
	maxReplications = 1 << 40
	maxCount        = math.MaxInt32
)

// decoder builds one model from one document.
type decoder struct {
	inputs             *inputs
	study              *model.Study
	problems, warnings diag.List
	// repeated counts the warnings of each kind, of which only the first is shown.
	repeated []*repeatedWarning
	// These are the units that headings give.
	flowUnits, volumeUnits, moneyUnits []value

	typeNames, crews, spares *model.Names
	types                    []*record
	index                    model.Index
	typeChanges              []*typeChange
	catalogue                catalogue
	// copies holds the nodes and the edges that have a count.
	copies      map[*form]map[string]copyRange
	attachments []attachment
	habitual    []habitual
	ratedRows   []ratedRow
	// lengths are as written. idleLength is the first, which is of no use unless there are ratesPerLength.
	lengths        map[model.Owner]string
	idleLength     *record
	ratesPerLength bool
	// modeIDs holds the named modes of each owner, those that never fail included.
	modeIDs map[modeKey]bool
	// firstModes exists if the study has standby. It has each owner's first mode if that never fails of itself, and else nil.
	firstModes map[model.Owner]*model.Mode
}

type repeatedWarning struct {
	diag.Problem
	format string
	more   int
}

// Study checks the document and returns its model. The error lists every problem found.
func (d *Document) Study() (*model.Study, error) { return d.decode(true) }

// Network is Study for static questions, which need no horizon.
func (d *Document) Network() (*model.Study, error) { return d.decode(false) }

func (d *Document) decode(timed bool) (*model.Study, error) {
	dec := d.newDecoder()
	root := dec.resolve(d.root)
	if dec.problems.Len() > 0 || !dec.checkSize(root) { // with a table unread, its rows would all seem to be missing
		dec.settings(openRecord(&dec.problems, root, studyForm, ""))
		return nil, dec.problems.Err()
	}
	if !timed && root.get("horizon").shape == absent {
		root = root.with("horizon", text("1", root.pos))
	}
	top := openRecord(&dec.problems, root, studyForm, "")
	dec.settings(top)
	dec.readProfiles(top.mapping("profiles"))
	dec.readSeries(top.value("series"))
	dec.readResources(top)
	dec.readTypes(top.mapping("types"))
	dec.watchTypes(top.mapping("types").keys, d.typeChanges)
	dec.study.Modes = make([]model.Mode, 0, len(top.value("nodes").items)+len(top.value("edges").items))
	if top.find("standby") != nil {
		dec.firstModes = map[model.Owner]*model.Mode{}
	}
	dec.readNodes(top.value("nodes"))
	dec.readEdges(top.value("edges"))
	dec.attach()
	dec.readPlant(top)
	dec.settleProfiles()
	dec.checkWhole(top, timed)
	if dec.problems.Len() > 0 {
		return nil, dec.problems.Err()
	}
	dec.study.Warnings = dec.allWarnings()
	return dec.study, nil
}

func (d *Document) newDecoder() *decoder {
	dec := &decoder{
		inputs: d.inputs, study: &model.Study{Weathers: 1, Pos: diag.Pos{Source: d.root.pos.Source}},
		modeIDs: map[modeKey]bool{}, lengths: map[model.Owner]string{}, copies: map[*form]map[string]copyRange{nodeForm: {}, edgeForm: {}},
	}
	dec.addWarnings(d.inputs.warnings)
	return dec
}

// resolve reads the tables and applies the overrides that waited for them.
func (d *decoder) resolve(root value) value {
	root = d.expandTables(root)
	waiting := root.get("set")
	if waiting.shape != absent && waiting.shape != mapping {
		d.problems.Addf(waiting.pos, "set must be a mapping, written {PATH: VALUE, ...}")
	}
	if d.problems.Len() > 0 {
		return root
	}
	for path, v := range waiting.fields() {
		root = Override{path, v}.apply(root, &d.problems)
	}
	return root
}

func (d *decoder) settings(top *record) {
	s := d.study
	top.count("version", 1, Version, Version)
	s.Name, s.FlowUnit = top.text("name"), top.text("flow_unit")
	s.Horizon = read(top, "horizon", positiveSpan, events.Hour)
	s.Warmup = read(top, "warmup", span, 0)
	s.StartDate = read(top, "start_date", series.ParseDate, time.Time{})
	s.Period, s.PeriodMonths = d.interval(top, "period")
	s.LongestFirst = top.choice("store_order", "listed", "longest") == "longest"
	d.answerSettings(top)
	d.moneySettings(top)
	s.SteadyStart = read(top, "start", func(start string) (bool, error) {
		if !strings.EqualFold(start, "new") && !strings.EqualFold(start, "steady") {
			return false, fmt.Errorf("%q is not a way to start; write new or steady", start)
		}
		return strings.EqualFold(start, "steady"), nil
	}, false)
	s.AgeWhenStopped = read(top, "age_when_stopped", quantity.Bool, true)
	s.Replications = top.count("replications", 1, maxReplications, 1)
	s.Reruns = top.count("reruns", 0, maxCount, 0)
	s.Seed = read(top, "seed", quantity.Count, 0)
	if !strings.EqualFold(top.text("precision"), "none") {
		s.Precision = read(top, "precision", ParsePrecision, 0)
	}
	if s.Warmup+s.Horizon >= events.Longest {
		top.failf(top.posOf("horizon"), "horizon and warmup together are past the limit of 73,000 years; use more replications instead")
	}
	if (s.Horizon-1)/s.Period >= maxPeriods {
		top.failf(top.posOf("period"), "the horizon has more periods than the limit of %d; lengthen period", maxPeriods)
	}
}

// ParsePrecision reads the wanted ratio of a 95% half-width to its mean.
func ParsePrecision(s string) (float64, error) {
	share, err := quantity.Share(s)
	if err == nil && (share == 0 || share == 1) {
		err = fmt.Errorf("%s means %g%%, which is no precision to aim for; write one such as 1%% or 0.01", s, 100*share)
	}
	return share, err
}

func span(s string) (events.Time, error) {
	hours, err := quantity.Duration(s)
	return events.FromHours(hours), err
}

func positiveSpan(s string) (events.Time, error) {
	t, err := span(s)
	if err == nil && t == 0 {
		err = errors.New("it takes no time; give a duration above 0")
	}
	return t, err
}

// checkWhole applies the rules that span several parts of a study.
func (d *decoder) checkWhole(top *record, timed bool) {
	s := d.study
	d.checkUnits()
	if couplings := append(s.Couplings(), s.Histories()...); s.SteadyStart && len(couplings) > 0 {
		top.failf(top.posOf("start"), "start: steady cannot be used with %s; use start: new, with a warmup of several repair times or more",
			strings.Join(couplings, ", "))
	}
	if stores := s.Stores(); len(stores) > 0 {
		pos := s.Nodes[stores[0]].Pos
		if !s.FiniteDemand() {
			top.failf(pos, "storage needs finite demands; give a number in place of each unlimited demand")
		}
		if s.HasMinimums() {
			top.failf(pos, "min_flow cannot be used together with storage; remove one of them")
		}
	}
	if s.HasMinimums() && len(s.Priorities()) > 1 {
		top.failf(top.posOf("edges"), "min_flow cannot be used together with priority classes; remove one of them")
	}
	if d.checkSharing(top); d.problems.Len() > 0 {
		return
	}
	if expected := s.ExpectedEvents(); timed && expected > maxEvents {
		top.failf(top.posOf("horizon"), "a replication would have about %.2g events, past the limit of 1e11; "+
			"check the units of the shortest failure and repair times, or shorten the horizon", expected)
	}
	d.checkConnections()
	d.warnOfUnused(top)
	d.warnOfIdleHabits()
	d.warnOfShadowed()
	d.warnOfIdleLengths()
	d.warnOfMoney(top)
}

// warnf gives a warning about a record, or counts it if one of its kind has been given.
func (d *decoder) warnf(r *record, pos diag.Pos, format string, args ...any) {
	for _, w := range d.repeated {
		if w.format == format {
			if w.Pos != pos {
				w.more++
			}
			return
		}
	}
	message := r.name() + ": " + fmt.Sprintf(format, args...)
	d.repeated = append(d.repeated, &repeatedWarning{Problem: diag.Problem{Pos: pos, Message: message}, format: format})
}

func (d *decoder) addWarnings(warnings []diag.Problem) {
	for _, w := range warnings {
		d.warnings.Addf(w.Pos, "%s", w.Message)
	}
}

func (d *decoder) allWarnings() []string {
	for _, w := range d.repeated {
		if w.more > 0 {
			w.Message += fmt.Sprintf(" (and %d more like it)", w.more)
		}
		d.warnings.Addf(w.Pos, "%s", w.Message)
	}
	return d.warnings.Lines()
}

// eachRow opens every row of a section, and returns their ids. The record is valid only during the visit.
func (d *decoder) eachRow(section value, f *form, visit func(r *record)) *model.Names {
	rows := section.elements()
	names := model.NewNames(f.noun, len(rows))
	r := &record{problems: &d.problems}
	for i, id := range rowIDs(rows, f) {
		r.open(&rows[i], f, id)
		r.text("id")
		if first, fresh := names.Add(id); !fresh && id != "" {
			r.failf(r.posOf("id"), "the id is already used at %v; rename one of them", rows[first].pos)
		}
		visit(r)
	}
	return names
}
