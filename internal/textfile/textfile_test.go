package textfile

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestDecodeRecoversText(t *testing.T) {
	western := []string{"µW/cm² 2°", "Wellenlänge", "Größe", "vert foncé", "Número Espectrómetros", "crème", "“white”", "Ångström", "it’s", "grün"}
	eastern := []string{"波長,反射率", "白", "サンプル", "ｻﾝﾌﾟﾙ", "μW"}
	both := slices.Concat(western, eastern)
	for name, c := range map[string]struct {
		encoding encoding.Encoding
		words    []string
	}{
		"UTF-8":           {unicode.UTF8, both},
		"UTF-8 marked":    {unicode.UTF8BOM, both},
		"UTF-16LE":        {unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), both},
		"UTF-16BE":        {unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), both},
		"UTF-16LE marked": {unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), both},
		"UTF-16BE marked": {unicode.UTF16(unicode.BigEndian, unicode.UseBOM), both},
		"UTF-32 marked":   {utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), both},
		"Windows-1252":    {charmap.Windows1252, western},
		"Shift-JIS":       {japanese.ShiftJIS, eastern},
	} {
		for _, word := range c.words {
			for _, end := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
				want := "nm," + word + "\n380,0.5\n"
				data, err := c.encoding.NewEncoder().String(strings.ReplaceAll(want, "\n", end))
				if err != nil {
					t.Fatal(err)
				}
				if got, err := Decode([]byte(data)); got != want {
					t.Errorf("%s with %q: got %q, %v; want %q", name, end, got, err, want)
				}
			}
		}
	}
}

var refused = map[string]string{
	"PK\x03\x04abc":          "workbook",
	"II*\x00\x08":            "TIFF",
	"nm,a\n380,1\x00\n390,2": "line 2",
	"\xff\xfea\x00b":         "middle of a character",
	"\xef\xbb\xbfa\xe9":      "marked as UTF-8",
}

func TestDecodeRefuses(t *testing.T) {
	for data, cause := range refused {
		if _, err := Decode([]byte(data)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v, want %q", data, err, cause)
		}
	}
}

func TestReadNamesTheFile(t *testing.T) {
	dir := t.TempDir()
	binary := filepath.Join(dir, "book.csv")
	if err := os.WriteFile(binary, []byte("PK\x03\x04"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{dir, binary, filepath.Join(dir, "absent")} {
		if _, err := Read(path); err == nil || !strings.Contains(err.Error(), path) {
			t.Errorf("%s: got %v", path, err)
		}
	}
}

func TestCSVCell(t *testing.T) {
	for text, want := range map[string]string{
		"": "", "dark skin": "dark skin", "a=b": "a=b", "'tis": "'tis",
		"=1+1": "'=1+1", "+x": "'+x", "-x": "'-x", "@x": "'@x", "\tx": "'\tx", " =x": "' =x", "'=x": "''=x",
	} {
		if got := CSVCell(text); got != want || FromCSVCell(got) != text {
			t.Errorf("CSVCell(%q) = %q and back %q, want %q", text, got, FromCSVCell(got), want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for data := range refused {
		f.Add([]byte(data))
	}
	f.Add([]byte("\x94g\x92\xb7,a\r\n"))
	f.Add([]byte("n\x00m\x00\r\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, err := Decode(data); err == nil && (!utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00")) {
			t.Errorf("got %q", text)
		}
		if text, _, err := DecodePadded(data); err == nil && (!utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00")) {
			t.Errorf("got %q without padding", text)
		}
	})
}

func TestStrayByteLeavesUTF8Intact(t *testing.T) {
	if got, err := Decode([]byte("grün,\xff")); got != "grün,\uFFFD" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestLineLimit(t *testing.T) {
	line := bytes.Repeat([]byte("1"), MaxLineBytes)
	path := filepath.Join(t.TempDir(), "long.csv")
	for tail, refused := range map[string]bool{"\n": false, "1\n": true} {
		if err := os.WriteFile(path, slices.Concat([]byte("a\n"), line, []byte(tail)), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := ReadBytes(path); (err != nil) != refused || refused && !strings.Contains(err.Error(), "limit of 32 MiB") {
			t.Errorf("a line of %d bytes gives %v", MaxLineBytes+len(tail)-1, err)
		}
	}
}

func TestOnlyPaddingIsDropped(t *testing.T) {
	text, padded, err := DecodePadded([]byte("Name of the unit: A\x00\x00 B\r\nwavelength,value\x00\n400,1\n\x00\x00"))
	if text != "Name of the unit: A B\nwavelength,value\n400,1\n" || !padded || err != nil {
		t.Errorf("got %q, %v, %v", text, padded, err)
	}
	for _, damaged := range []string{"wavelength,value\n400,0.\x00\x005\n", "wavelength,value\n400,0.\x00\x00"} {
		if _, _, err := DecodePadded([]byte(damaged)); err == nil {
			t.Errorf("%q is accepted", damaged)
		}
	}
}
