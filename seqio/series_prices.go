package seqio

import (
	"slices"
	"strings"
	"unicode"

	"github.com/seqjoin/seqjoin/internal/read/table"
)

// The names in price tables. Those in other languages are found by their values: see findBars.
var (
	isRangeName = table.Names(`open high low openprice highprice lowprice 1open pxopen otwarcie najwyzszy najnizszy
		eroffnung erster hoch tief ouverture ouv plushaut apertura abertura maximo minimo massimo açılış öppning avaus opening
		开盘 开盘价 最高价 開盤 開盤價 最高價 始値 高値 安値 시가 고가 저가 открытие откр`)
	isLastName = table.Names("price last lastprice pxlast ltp zuletzt dernier ultimo ostatnio şimdi цена 현재가 最新价")
	// A close is known by its whole name, or as the part of a name that also says "adjusted".
	closeWords = `close closelast closeprice closingprice 4close zamkniecie schluss schlusskurs cloture cierre fechamento chiusura
		kapanış slotkoers stängning 收盘 收盘价 收盤 收盤價 終値 종가 закрытие закр`
	isCloseName    = table.Names(closeWords)
	isAdjustedName = table.Names("adjclose adjustedclose 5adjustedclose closeadj closeadjusted adjcloseprice adjusted")
	adjustedWords  = "adj ajust aggiust bereinigt angepasst skoryg скорр 調整 调整 复权 還原 修正 수정"
)

// The ranks of what may stand for a close, from the worst to the best.
const (
	lastRank = 1 + iota
	plainRank
	adjustedRank
)

// closeRank is 0 for a name that is no close.
func closeRank(folded string) int {
	switch {
	case isAdjustedName(folded):
		return adjustedRank
	case isCloseName(folded):
		return plainRank
	case isLastName(folded):
		return lastRank
	case holdsWord(folded, adjustedWords) && holdsWord(folded, closeWords) &&
		!strings.Contains(folded, "unadj") && !isDerived(folded):
		return adjustedRank
	}
	return 0
}

func holdsWord(folded, words string) bool {
	for word := range strings.FieldsSeq(words) {
		if strings.Contains(folded, word) || word[0] >= 0x80 && !isASCII(folded) && strings.Contains(folded, table.Fold(word)) {
			return true
		}
	}
	return false
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(c rune) bool { return c > unicode.MaxASCII })
}

// isDerived recognises a name that mentions the close and holds something else.
func isDerived(folded string) bool {
	return holdsWord(folded, "prev preclose change return pct diff time date factor")
}

// closingColumns returns each ticker's best close, or nil for no price table.
func closingColumns(folded, tickers []string) (chosen []int) {
	if !slices.ContainsFunc(folded, isRangeName) {
		return nil
	}
	best := map[string]int{}
	for c, name := range folded {
		best[tickers[c]] = max(best[tickers[c]], closeRank(name))
	}
	for c, name := range folded {
		if rank := closeRank(name); rank > 0 && rank == best[tickers[c]] {
			chosen = append(chosen, c)
		}
	}
	return chosen
}

// affixedCloses is closingColumns for names such as X.Close, close_7203 or "Close (USD)".
// Where the affixes differ, they become the tickers.
func affixedCloses(names, tickers []string) []int {
	fields, affixes := make([]string, len(names)), make([]string, len(names))
	ranged := map[string]bool{}
	for c, name := range names {
		if !isDerived(table.Fold(name)) {
			fields[c], affixes[c] = splitField(name)
		}
		affixes[c] = tickers[c] + affixes[c]
		ranged[affixes[c]] = ranged[affixes[c]] || isRangeName(fields[c])
	}
	// Price and last are too common to say much, as in "low price, last sale".
	chosen := slices.DeleteFunc(closingColumns(fields, affixes), func(c int) bool { return closeRank(fields[c]) < plainRank })
	if !slices.ContainsFunc(chosen, func(c int) bool { return ranged[affixes[c]] }) {
		return nil
	}
	for _, c := range chosen {
		if len(chosen) > 1 {
			tickers[c] = affixes[c]
		}
	}
	return chosen
}

// splitField finds the longest name of a price field at either end of name, and returns it folded, with the rest.
func splitField(name string) (field, affix string) {
	const longest, marks = 80, " ._-:|/,'\"()[]"
	if len(name) > longest {
		return "", ""
	}
	if number, rest, found := strings.Cut(name, ". "); found &&
		len(number) <= 2 && number != "" && unicode.IsDigit(rune(number[0])) {
		name = rest // Alpha Vantage numbers its fields, as in "4a. close (USD)"
	}
	try := func(part, rest string) {
		folded := table.Fold(part)
		if len(folded) > len(field) && (isRangeName(folded) || isAdjustedName(folded) || isCloseName(folded)) {
			field, affix = folded, strings.Trim(rest, marks)
		}
	}
	before := ' '
	for at, c := range name {
		if !unicode.IsLetter(c) || !unicode.IsLetter(before) || unicode.IsLower(before) && unicode.IsUpper(c) {
			try(name[:at], name[at:])
			try(name[at:], name[:at])
		}
		before = c
	}
	return field, affix
}
