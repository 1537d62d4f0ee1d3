package samples

import (
	"fmt"
	"strings"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

const maxListed = 5

// warnOnce gives each distinct warning once, with the files that it concerns.
func warnOnce(job *engine.Job, sources []stream.File, warnings [][]string) {
	var distinct []string
	files := map[string][]string{}
	for i, f := range sources {
		for _, message := range warnings[i] {
			if files[message] == nil {
				distinct = append(distinct, message)
			}
			files[message] = append(files[message], f.Label)
		}
	}
	for _, message := range distinct {
		job.Warn(SomeOf(files[message]) + ": " + message)
	}
}

// SomeOf lists the first few names for a message.
func SomeOf(names []string) string {
	if len(names) <= maxListed {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:maxListed], ", "), len(names)-maxListed)
}

func counted(n int64, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
