package table

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// encodingAliases adds the names that Python and Windows use to those of the WHATWG Encoding Standard.
var encodingAliases = map[string]string{
	"cp932": "shift_jis", "shiftjis": "shift_jis", "cp936": "gbk",
	"cp949": "euc-kr", "uhc": "euc-kr", "cp950": "big5", "cp874": "windows-874",
	"latin-1": "latin1", "latin-2": "latin2", "utf-8-sig": "utf-8", "eucjp": "euc-jp",
	"euckr": "euc-kr", "macroman": "macintosh", "mac-roman": "macintosh",
	"utf-16-le": "utf-16le", "utf-16-be": "utf-16be",
}

// encodingNamed returns nil for no name.
func encodingNamed(name string) (encoding.Encoding, error) {
	label := strings.ReplaceAll(strings.ToLower(name), "_", "-")
	if alias, ok := encodingAliases[label]; ok {
		label = alias
	}
	switch label {
	case "":
		return nil, nil
	case "cp437":
		return charmap.CodePage437, nil
	case "cp850":
		return charmap.CodePage850, nil
	}
	found, err := htmlindex.Get(label)
	if err != nil || found == encoding.Replacement {
		return nil, fmt.Errorf("--encoding %q is unknown; give a name such as %s", name, encodingExamples)
	}
	return found, nil
}

const encodingExamples = "shift_jis, gbk, big5, cp949, windows-1251 or windows-1252"

// openText decodes the data to UTF-8. A byte-order mark outranks the options.
func (r *Reader) openText() (io.Reader, error) {
	head := r.data.Head
	if err := refuseUnread(head); err != nil {
		return nil, err
	}
	if stream.Magic("\xef\xbb\xbf", "\xff\xfe", "\xfe\xff", "\x00\x00\xfe\xff")(head) {
		return stream.Text(r.data)
	}
	code, _ := encodingNamed(r.options.Encoding) // NewReader has checked it
	if code == nil {
		code = unmarkedUTF16(head)
	} else if text, err := r.data.Peek(bufferSize); err != nil {
		return nil, err
	} else if isUnicode(text) { // the flag is meant for another input
		return r.data, nil
	}
	if code == nil && !isUnicode(head) && !utf8.Valid(head) {
		if name := guessCodePage(head); name != "" {
			r.Warnf("the text is not UTF-8 and was read as %s; give --encoding if names look wrong", name)
			code, _ = encodingNamed(name)
		}
	}
	if code == nil || code == unicode.UTF8 {
		return r.data, nil
	}
	return code.NewDecoder().Reader(r.data), nil
}

// isUnicode recognises UTF-8 beyond ASCII. Text in a code page is hardly ever valid for several characters on end.
func isUnicode(head []byte) bool {
	const minWide = 4
	wide := 0
	for utf8.FullRune(head) {
		c, size := utf8.DecodeRune(head)
		if c == utf8.RuneError && size == 1 {
			return false
		}
		wide, head = wide+min(size-1, 1), head[size:]
	}
	return wide >= minWide
}

// unmarkedUTF16 recognises mostly ASCII by its zeros, and by its line ends.
func unmarkedUTF16(head []byte) encoding.Encoding {
	var ascii [2]int
	for i := 0; i+1 < len(head); i += 2 {
		for side := range ascii {
			if c := head[i+side]; head[i+1-side] == 0 && c >= '\t' && c < utf8.RuneSelf {
				ascii[side]++
			}
		}
	}
	switch units := len(head) / 2; {
	case units < 2:
	case 5*ascii[0] > 4*units && !bytes.Contains(head, []byte{0, 0, 0}):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case 5*ascii[1] > 4*units && !bytes.Contains(head, []byte{0, 0, 0}):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// codePages gives words that headers often hold. The double-byte code pages share their
// bytes, so only a word that makes sense tells them apart.
var codePages = []struct{ name, words string }{
	{"shift_jis", japaneseWords},
	{"euc-jp", japaneseWords},
	{"gbk", "日期 时间 开盘 收盘 最高 最低 成交 代码 名称 经度 纬度 温度 价格 数据 编号 城市"},
	{"big5", "日期 時間 開盤 收盤 最高 最低 成交 代號 名稱 經度 緯度 溫度 價格 資料 編號"},
	{"cp949", "날짜 일자 일시 시간 시가 종가 고가 저가 거래량 종목 이름 위도 경도 기온 주소 지점"},
	{"windows-1251", "дата время цена закрыт открыт объем объём тикер назван широта долгота значен город"},
}

const japaneseWords = "日付 日時 時刻 年月 始値 終値 高値 安値 出来高 銘柄 コード 名称 名前 緯度 経度 気温 データ 住所"

// guessCodePage returns the code page in which head has most known words, or "" if it has none or two tie.
func guessCodePage(head []byte) (best string) {
	maxKnown := 0
	for _, page := range codePages {
		code, _ := encodingNamed(page.name)
		decoded, _ := code.NewDecoder().Bytes(head) // what is invalid becomes U+FFFD
		text, known := strings.ToLower(strings.TrimSuffix(string(decoded), "\ufffd")), 0
		for word := range strings.FieldsSeq(page.words) {
			known += min(strings.Count(text, word), 1)
		}
		switch {
		case strings.Contains(text, "\ufffd"):
		case known > maxKnown:
			best, maxKnown = page.name, known
		case known == maxKnown:
			best = ""
		}
	}
	return best
}

// isEastern tells text in a code page of Asia or Russia, where most bytes are not ASCII, from Western text with accents.
func isEastern(text []byte) bool {
	high, letters, leads := 0, 0, false
	for _, c := range text {
		switch {
		case c >= utf8.RuneSelf:
			high++
			leads = leads || c >= 0x81 && c <= 0x90 // frequent in Shift-JIS, and hardly used in Windows-1252
		case c|0x20 >= 'a' && c|0x20 <= 'z':
			letters++
		}
	}
	return high >= max(letters, 2) && (high > 2 || letters == 0 || leads)
}
