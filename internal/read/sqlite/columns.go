package sqlite

import (
	"slices"
	"strings"
)

// A column is one that rows store.
type column struct {
	name string
	// fallback is the default of a column that older rows lack.
	fallback string
	// A column that is the row id is stored as NULL.
	isRowID, isInteger bool
}

// A token is a word, a quoted name or text, or a mark.
type token struct {
	text   string
	quoted bool
	depth  int // of the brackets around it
}

func (t token) is(word string) bool { return !t.quoted && strings.EqualFold(t.text, word) }

// parseColumns reads a statement CREATE TABLE.
func parseColumns(statement string) (columns []column) {
	for _, item := range definitions(tokenize(statement)) {
		after := func(word string) []token {
			if at := slices.IndexFunc(item[1:], func(t token) bool { return t.depth == 1 && t.is(word) }); at >= 0 {
				return item[at+2:]
			}
			return nil
		}
		key := after("key")
		switch {
		case slices.ContainsFunc([]string{"constraint", "primary", "unique", "check", "foreign"}, item[0].is):
			isPrimary := item[0].is("primary") || after("primary") != nil
			if isPrimary && len(key) > 1 && !slices.ContainsFunc(key, func(t token) bool { return t.is(",") }) {
				for i, c := range columns {
					columns[i].isRowID = c.isInteger && strings.EqualFold(c.name, key[1].text)
				}
			}
		case after("as") != nil && after("stored") == nil: // computed on reading
		default:
			c := column{name: item[0].text, isInteger: len(item) > 1 && strings.EqualFold(item[1].text, "integer")}
			c.isRowID = c.isInteger && key != nil && (len(key) == 0 || !key[0].is("desc"))
			value := slices.DeleteFunc(slices.Clone(after("default")), func(t token) bool { return t.is("(") })
			if len(value) > 0 && !value[0].is("null") {
				c.fallback = value[0].text
			}
			columns = append(columns, c)
		}
	}
	return columns
}

// definitions cuts what lies in the first brackets at its commas.
func definitions(tokens []token) (items [][]token) {
	var item []token
	for _, t := range tokens {
		isEnd := t.depth == 0 && t.is(")")
		switch {
		case (isEnd || t.depth == 1 && t.is(",")) && item != nil:
			items, item = append(items, item), nil
		case t.depth > 0:
			item = append(item, t)
		}
		if isEnd {
			break
		}
	}
	return items
}

func tokenize(sql string) (tokens []token) {
	const blanks, marks, quotes = " \t\r\n\f", "(),", "\"'`["
	for depth := 0; sql != ""; {
		switch c := sql[:1]; {
		case strings.Contains(blanks, c):
			sql = sql[1:]
		case strings.HasPrefix(sql, "--"):
			_, sql, _ = strings.Cut(sql, "\n")
		case strings.HasPrefix(sql, "/*"):
			_, sql, _ = strings.Cut(sql[2:], "*/")
		case strings.Contains(quotes, c):
			var text string
			text, sql = cutQuoted(sql[1:], strings.Replace(c, "[", "]", 1))
			tokens = append(tokens, token{text, true, depth})
		case strings.Contains(marks, c):
			depth -= strings.Count(c, ")")
			tokens, sql = append(tokens, token{c, false, depth}), sql[1:]
			depth += strings.Count(c, "(")
		default:
			end := strings.IndexAny(sql, blanks+marks+quotes)
			if end < 0 {
				end = len(sql)
			}
			for _, comment := range []string{"--", "/*"} {
				if at := strings.Index(sql[:end], comment); at > 0 {
					end = at
				}
			}
			tokens, sql = append(tokens, token{sql[:end], false, depth}), sql[end:]
		}
	}
	return tokens
}

// cutQuoted reads up to a closing quote that is not doubled.
func cutQuoted(sql, quote string) (text, rest string) {
	var all strings.Builder
	for {
		text, sql, _ = strings.Cut(sql, quote)
		all.WriteString(text)
		if !strings.HasPrefix(sql, quote) {
			return all.String(), sql
		}
		all.WriteString(quote)
		sql = sql[1:]
	}
}
