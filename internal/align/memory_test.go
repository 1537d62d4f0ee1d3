package align

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/engine"
)

func TestARefusalCountsTheQueriesAfterIt(t *testing.T) {
	contigs := func(n int) string {
		var records []string
		for i := range n {
			records = append(records, fmt.Sprintf("A%d-%d", i%3*100, i%3*100+100))
		}
		return strings.Join(records, " | ")
	}
	run := func(megabytes int64) (compared int, err error) {
		a := alignerOf(t, Params{}, "A300", contigs(1500), contigs(4500))
		defer a.Close()
		a.job.Memory, a.job.Ledger = megabytes<<20, engine.NewLedger(megabytes<<20)
		err = a.Run(t.Context(), func(*Comparison) error { compared++; return nil })
		return compared, err
	}
	compared, err := run(19) // which has room for 1,400 segments
	var megabytes int64
	_, errScan := fmt.Sscanf(fmt.Sprint(err), "the alignments do not fit into --memory; %dM will do", &megabytes)
	if compared > 0 || !errors.Is(err, engine.ErrNoRoom) || errScan != nil {
		t.Fatalf("%d queries compared, and %v", compared, err)
	}
	if compared, err := run(megabytes); compared != 2 || err != nil {
		t.Errorf("under %dM: %d queries compared, and %v", megabytes, compared, err)
	}
}
