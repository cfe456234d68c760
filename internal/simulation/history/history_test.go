package history

import (
	"fmt"
	"testing"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/testkit/studytest"
	"github.com/availsim/availsim/sim/events"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// findings writes down all that a finished pass has found.
func findings(h *History) string {
	return fmt.Sprint(h.AppendMetrics(nil), h.View().Events(), h.Levels().Bins(), h.tally.periods)
}

// A traced pass solves every step, and a history that expects no reruns plays them whole.
func TestSkippingAndPartialRerunsChangeNothing(t *testing.T) {
	var skipped, played events.Time
	var partial, regaining uint64
	studies := *studytest.Studies / 10
	for seed := range studies {
		s := studytest.Must(t, studytest.Grid(seed))
		setup, err := Prepare(t.Context(), s)
		must(t, err)
		items := s.Items()
		suppressed := []model.Owner{items[0], items[1], items[2], last(items)}
		fast, plain := setup.NewHistory(3, seed%2 == 0), setup.NewHistory(3, false)
		fast.ExpectReruns(suppressed)
		plain.cursor.prover = nil
		for replication := range 3 {
			must(t, fast.Play(t.Context(), Pass{Purpose: Measured, Replication: replication}))
			must(t, plain.Play(t.Context(), Pass{Purpose: Traced, Replication: replication}))
			skipped, played = skipped+fast.tally.skipped, played+s.Horizon+s.Warmup
			if got, want := findings(fast), findings(plain); got != want || plain.tally.skipped > 0 {
				t.Fatalf("seed %d: skipping gives\n%v\nand solving every step\n%v", seed, got, want)
			}
			for _, owner := range suppressed {
				got, err := fast.Rerun(t.Context(), owner)
				must(t, err)
				want, err := plain.Rerun(t.Context(), owner)
				must(t, err)
				if got != want {
					t.Fatalf("seed %d: owner %d regains %v, want %v", seed, owner, got.Volume, want.Volume)
				}
				if fast.episodes.replayed > 0 && got.Volume != 0 {
					regaining++
				}
			}
		}
		partial += uint64(fast.episodes.replayed)
	}
	if skipped < played/5 || partial < 3*studies || regaining < studies {
		t.Errorf("only %v of %v hours were passed over; %d reruns were partial, and %d of those regained anything", skipped.Hours(), played.Hours(), partial, regaining)
	}
}

func TestProofsHoldOnNetworksOfAnyShape(t *testing.T) {
	var skipping uint64
	for seed := range *studytest.Studies {
		text := studytest.Mixed(seed<<8, false)
		setup, err := Prepare(t.Context(), studytest.LoadMixed(t, text, "horizon=400"))
		if err != nil {
			continue // a few deliver nothing
		}
		h := setup.NewHistory(1, true)
		if err := h.Play(t.Context(), Pass{Purpose: Measured}); err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, text)
		}
		if h.tally.skipped > 0 {
			skipping++
		}
	}
	if skipping < *studytest.Studies/8 {
		t.Errorf("steps were passed over in only %d studies", skipping)
	}
}

// A history whose plant is batched asks the dispatcher's memory by the plant's own word for the state.
func TestRecalledOutcomesAreThoseOfTheShares(t *testing.T) {
	recalled := 0
	for seed := range *studytest.Studies / 10 {
		setup, err := Prepare(t.Context(), studytest.Must(t, studytest.Independent(seed)))
		must(t, err)
		fast, plain := setup.NewHistory(100, false), setup.NewHistory(100, false)
		must(t, fast.Play(t.Context(), Pass{Purpose: Measured}))
		must(t, plain.Play(t.Context(), Pass{Purpose: Traced}))
		if got, want := findings(fast), findings(plain); got != want {
			t.Fatalf("seed %d: batches give\n%v\nand the queue\n%v", seed, got, want)
		}
		if state, known := fast.plant.FailedBits(); known && fast.net.Recall(state) != nil {
			recalled++
		}
	}
	if recalled < int(*studytest.Studies/20) {
		t.Errorf("states were recalled in only %d studies", recalled)
	}
}

func TestARestoredHistoryPlaysOnAsItDid(t *testing.T) {
	var restored uint64
	for seed := range *studytest.Studies / 2 {
		text := [...]string{studytest.Grid(seed), studytest.Independent(seed), studytest.Randomise(studytest.Mixed(seed, false))}[min(seed%7, 2)]
		s := studytest.LoadMixed(t, text)
		setup, err := Prepare(t.Context(), s)
		if err != nil {
			continue // a few deliver nothing
		}
		h := setup.NewHistory(3, false)
		h.Begin(Pass{Purpose: Measured + Purpose(seed%2)})
		must(t, h.PlayUntil(t.Context(), s.Horizon/3))
		saved := h.Save()
		must(t, h.Finish(t.Context()))
		want := fmt.Sprint(findings(h), h.Trace())
		must(t, h.Play(t.Context(), Pass{Purpose: Pilot, Replication: 1}))
		saved.Restore()
		must(t, h.Finish(t.Context()))
		if got := fmt.Sprint(findings(h), h.Trace()); got != want {
			t.Fatalf("seed %d: restored, it finds\n%v\nin place of\n%v\n%s", seed, got, want, text)
		}
		restored++
	}
	if restored < *studytest.Studies/3 {
		t.Errorf("only %d histories were restored", restored)
	}
}

func TestProofsServeInTheWarmup(t *testing.T) {
	var skipped, played events.Time
	for seed := range *studytest.Studies / 20 {
		// The cycle of the profiles is longer than this horizon, so the warm-up has steps of its own.
		s := studytest.Must(t, studytest.Grid(seed), "horizon=40", "warmup=500", "nodes.b0.storage=10")
		setup, err := Prepare(t.Context(), s)
		must(t, err)
		h := setup.NewHistory(1, true)
		h.Begin(Pass{Purpose: Measured})
		must(t, h.PlayUntil(t.Context(), 0))
		skipped, played = skipped+h.tally.skipped, played+s.Warmup
		must(t, h.Finish(t.Context()))
	}
	if skipped < played/5 {
		t.Errorf("only %v of %v hours were passed over", skipped.Hours(), played.Hours())
	}
}
