package specfile

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/spectral"
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// randomTable returns a set, and its cells with a sample in each row, in a random unit, direction and decimal mark.
func randomTable(random *rand.Rand) (*spectral.Set, [][]string) {
	type declared struct {
		suffix   string
		quantity spectral.Quantity
		factor   float64
	}
	u := pick(random, declared{"", spectral.Unknown, 1}, declared{" (%)", spectral.Reflectance, 100},
		declared{" [fraction]", spectral.Reflectance, 1}, declared{" [mW/(sr m² nm)]", spectral.Radiance, 1000})
	label, mark, descending := pick(random, "%g", "%gnm", "nm%g", "SPEC_%g"), pick(random, ".", ","), pick(random, false, true)
	nm := []float64{380}
	for range 5 + random.IntN(30) {
		nm = append(nm, nm[len(nm)-1]+pick(random, 1.0, 5, 10))
	}
	table := [][]string{{pick(random, "nm", "Wavelength", "WAVELENGTH (nm)")}}
	for _, wavelength := range nm {
		table[0] = append(table[0], fmt.Sprintf(label, wavelength))
	}
	set := &spectral.Set{Quantity: u.quantity}
	for i := range 1 + random.IntN(6) {
		sample := spectral.Sample{Name: fmt.Sprintf(pick(random, "A%d", "B:%d", "grün %d", "patch, no. %d"), i+1)}
		cells := []string{sample.Name + u.suffix}
		for range nm {
			value := float64(1+random.IntN(9999)) / 1e4
			sample.Wavelengths, sample.Values = nm, append(sample.Values, value)
			cells = append(cells, strings.Replace(strconv.FormatFloat(value*u.factor, 'f', 4, 64), ".", mark, 1))
		}
		set.Samples, table = append(set.Samples, sample), append(table, cells)
	}
	for _, cells := range table {
		if descending {
			slices.Reverse(cells[1:])
		}
	}
	return set, table
}

func transpose(table [][]string) [][]string {
	turned := make([][]string, len(table[0]))
	for _, cells := range table {
		for column, cell := range cells {
			turned[column] = append(turned[column], cell)
		}
	}
	return turned
}

func spell(random *rand.Rand, table [][]string) string {
	between, end, quoteAll := pick(random, ",", ";", "\t"), pick(random, "\n", "\r\n", "\r", "\n\n"), pick(random, false, true)
	var text strings.Builder
	text.WriteString(pick(random, "", "Measured on Monday"+end))
	for _, cells := range table {
		for i, cell := range cells {
			if quoteAll || strings.Contains(cell, between) {
				cells[i] = `"` + cell + `"`
			}
		}
		text.WriteString(strings.Join(cells, between) + end)
	}
	return text.String()
}

func TestEverySpellingReadsTheSame(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 1))
	for range 500 {
		want, table := randomTable(random)
		text := spell(random, pick(random, table, transpose(table)))
		data, err := pick[encoding.Encoding](random, unicode.UTF8, unicode.UTF8BOM, charmap.ISO8859_1,
			unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)).NewEncoder().String(text)
		expect.NoError(t, err)
		if got, err := Parse("f", []byte(data)); err != nil || describe(got) != describe(want) {
			t.Fatalf("%q\nread as %+v, %v", text, got, err)
		}
	}
}
