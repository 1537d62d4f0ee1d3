package result

// Formats is a table of formats. The first is the default.
type Formats[F any] []struct {
	Name   string
	Format F
}

// Get returns the format of that name, or else the default.
func (formats Formats[F]) Get(name string) F { return formats[max(formats.index(name), 0)].Format }

func (formats Formats[F]) index(name string) int {
	for i, entry := range formats {
		if entry.Name == name {
			return i
		}
	}
	return -1
}

// Names lists the formats, from the default.
func (formats Formats[F]) Names() (names []string) {
	for _, entry := range formats {
		names = append(names, entry.Name)
	}
	return names
}
