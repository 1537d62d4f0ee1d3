package compare

import (
	"fmt"
	"strings"

	"github.com/seqjoin/seqjoin/internal/engine"
)

// tinyLetters are too few for an alignment to be told from chance with any certainty.
const tinyLetters = 100

// warnOfLoneGenomes names each genome that is in no row.
func (j *Join) warnOfLoneGenomes(job *engine.Job, hasPartner []bool) {
	var unrelated []string
	for i, g := range j.Genomes {
		switch {
		case hasPartner[i]:
		case g.Known == 0:
			job.Warn(fmt.Sprintf("%q has no partner, since it has no known letters", g.Name))
		case g.Known < tinyLetters:
			job.Warn(fmt.Sprintf("%q has no partner; it has only %d known letters", g.Name, g.Known))
		default:
			unrelated = append(unrelated, fmt.Sprintf("%q", g.Name))
		}
	}
	if len(unrelated) > 0 {
		job.Warn(fmt.Sprintf("no partner with %v%% identity and %v%% aligned was found for %s",
			j.MinIdentity, j.MinAligned, strings.Join(unrelated, ", ")))
	}
}
