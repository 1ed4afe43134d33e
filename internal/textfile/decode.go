package textfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/tristim/tristim/internal/binaryfile"
)

const byteOrderMark = "\uFEFF"

// Decode returns data as UTF-8 with \n line ends and no byte-order mark. It takes UTF-8 and UTF-16
// with or without a mark, UTF-32 with one, Shift-JIS, and Windows-1252, which includes Latin-1.
// XML may declare another code page. Binary data is refused. The errors do not name a file.
func Decode(data []byte) (string, error) {
	text, err := decode(data)
	if err == nil {
		err = refuseControls(text)
	}
	if err != nil {
		return "", err
	}
	return text, nil
}

// nulPadding matches the rest of a field of fixed width: at the end of a line, or after the label of a note.
var nulPadding = regexp.MustCompile(`(?m)\x00+ *(\n)|^([A-Za-z][^\n\x00]*:[^\n\x00]*)\x00+|(\n)\x00+\z`)

// DecodePadded is Decode for instruments' files. It drops the NUL bytes with which they pad, and reports whether there were any.
func DecodePadded(data []byte) (text string, padded bool, err error) {
	text, err = decode(data)
	if err != nil {
		return "", false, err
	}
	padded = strings.IndexByte(text, 0) >= 0
	if padded && refuseControls(strings.ReplaceAll(text, "\x00", "")) == nil {
		text = nulPadding.ReplaceAllString(text, "$1$2$3")
	}
	if err := refuseControls(text); err != nil {
		return "", false, err
	}
	return text, padded, nil
}

func decode(data []byte) (string, error) {
	if format, known := binaryfile.Identify(data); known {
		return "", fmt.Errorf("the file is %s, not text; %s", format.Name, cmp.Or(format.AsTable, "give a plain text file, such as a CSV export"))
	}
	if err := checkLines(bytes.NewReader(data), int64(len(data))); err != nil {
		return "", err
	}
	text, err := toUTF8(data)
	if err != nil {
		return "", err
	}
	text = strings.TrimLeft(text, byteOrderMark)
	text = strings.TrimSuffix(text, "\x1a") // the DOS end-of-file mark
	if strings.Contains(text, "\r") {
		// \r\r\n comes from writing \r\n to a Windows file in text mode.
		text = strings.ReplaceAll(text, "\r\r\n", "\n")
		text = strings.ReplaceAll(text, "\r\n", "\n")
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	return text, nil
}

func toUTF8(data []byte) (string, error) {
	if wide, width := wideEncoding(data); wide != nil {
		if len(data)%width != 0 {
			return "", fmt.Errorf("the UTF-%d text stops in the middle of a character; copy or export the file again", 8*width)
		}
		return decodeAs(wide, data)
	}
	if utf8.Valid(data) {
		return string(data), nil
	}
	if bytes.HasPrefix(data, []byte(byteOrderMark)) {
		return "", errors.New("the file is marked as UTF-8 but holds other bytes; save it again as UTF-8")
	}
	if declared := declaredEncoding(data); declared != nil {
		return decodeAs(declared, data)
	}
	if text, err := decodeAs(japanese.ShiftJIS, data); err == nil && looksJapanese(text) {
		return text, nil
	}
	if isMostlyUTF8(data) {
		return strings.ToValidUTF8(string(data), string(utf8.RuneError)), nil
	}
	return decodeAs(charmap.Windows1252, data)
}

var xmlEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)`)

// declaredEncoding returns the code page that an XML declaration names, or nil. The bytes themselves tell Unicode.
func declaredEncoding(data []byte) encoding.Encoding {
	match := xmlEncoding.FindSubmatch(data[:min(len(data), 200)])
	if match == nil || bytes.HasPrefix(bytes.ToLower(match[1]), []byte("utf")) {
		return nil
	}
	declared, _ := htmlindex.Get(string(match[1])) // nil for an unknown name
	return declared
}

// isMostlyUTF8 recognises UTF-8 with a stray byte. Latin-1 hardly ever forms a UTF-8 sequence by chance.
func isMostlyUTF8(data []byte) bool {
	balance := 0
	for _, r := range string(data) {
		if r == utf8.RuneError {
			balance--
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	return balance >= 0
}

func decodeAs(enc encoding.Encoding, data []byte) (string, error) {
	decoded, err := enc.NewDecoder().Bytes(data)
	if err != nil {
		return "", fmt.Errorf("the text cannot be decoded (%w); save it as UTF-8", err)
	}
	return string(decoded), nil
}

// wideEncoding recognises UTF-16 and UTF-32, and gives the bytes in a code unit. Unmarked UTF-16
// shows in the zero bytes of its ASCII characters, which all fall on one side of the units.
func wideEncoding(data []byte) (encoding.Encoding, int) {
	var zeros [2]int
	start := data[:min(len(data), 4096)]
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostlyAt := func(side int) bool { return zeros[side] > len(start)/8 && zeros[side] > 4*zeros[1-side] }
	marked := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case marked("\xff\xfe\x00\x00"), marked("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), 4
	case marked("\xff\xfe"), marked("\xfe\xff"), mostlyAt(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), 2
	case mostlyAt(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), 2
	}
	return nil, 0
}

// looksJapanese judges text that was decoded as Shift-JIS. Western text often decodes without error,
// but into lone kanji inside Latin words or lone half-width kana; Japanese has kana, or runs of kanji.
func looksJapanese(text string) bool {
	evidence, previous := 0, rune(0)
	for _, r := range text {
		switch {
		case r == utf8.RuneError:
			return false
		case isFullWidth(r) && !isKanji(r), isFullWidth(r) && isFullWidth(previous):
			evidence += 2
		case isKanji(r) && isLatinLetter(previous), isLatinLetter(r) && isKanji(previous):
			evidence--
		case isKanji(r) && isCommonKanji(r), isHalfWidthKana(r) && isHalfWidthKana(previous):
			evidence++
		}
		previous = r
	}
	return evidence > 0
}

func isKanji(r rune) bool         { return r >= 0x4E00 && r <= 0x9FFF }
func isHalfWidthKana(r rune) bool { return r >= 0xFF61 && r <= 0xFF9F }
func isFullWidth(r rune) bool     { return r > 0x80 && !isHalfWidthKana(r) }
func isLatinLetter(r rune) bool   { return r|0x20 >= 'a' && r|0x20 <= 'z' }

// isCommonKanji reports whether a kanji's first byte lies below the accented letters of Latin-1.
func isCommonKanji(r rune) bool {
	encoded, err := japanese.ShiftJIS.NewEncoder().String(string(r))
	return err == nil && encoded[0] < 0xA0
}

func refuseControls(text string) error {
	for i := range len(text) {
		if b := text[i]; b < ' ' && (b < '\t' || b > '\r') {
			return fmt.Errorf("line %d holds the control byte 0x%02X, so the file is binary or damaged; export it again as text",
				1+strings.Count(text[:i], "\n"), b)
		}
	}
	return nil
}
