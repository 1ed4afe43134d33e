package specfile

import (
	"math"
	"slices"
	"strconv"
	"testing"
)

func FuzzTable(f *testing.F) { fuzzParse(f, slices.Concat(tables, badTables, layouts, badLayouts)) }

func FuzzCGATS(f *testing.F) { fuzzParse(f, slices.Concat(cgatsFiles, badCGATSFiles)) }

func FuzzXML(f *testing.F) { fuzzParse(f, slices.Concat(xmlFiles, badXMLFiles)) }

func FuzzInstruments(f *testing.F) { fuzzParse(f, slices.Concat(instrumentFiles, badInstrumentFiles)) }

func fuzzParse(f *testing.F, seeds []example) {
	for _, seed := range seeds {
		f.Add([]byte(seed.text))
	}
	f.Fuzz(checkPromises)
}

// checkPromises checks that whatever is accepted, with or without the user's word, keeps the promises of Read.
func checkPromises(t *testing.T, data []byte) {
	for _, options := range []Options{{}, {Columns: []string{"1", "3"}, Unit: "um"}, {Columns: []string{"2", "4"}, Quantity: "absorbance"}} {
		set, err := options.Parse("f", data)
		if err != nil {
			continue
		}
		if len(set.Samples) == 0 {
			t.Fatal("no samples")
		}
		for _, s := range set.Samples {
			if s.Name == "" || s.Values == nil && s.XYZ == nil && s.Lab == nil {
				t.Fatalf("empty sample %+v", s)
			}
		}
		if set.Samples[0].Values != nil {
			if err := checkSpectra(set.Samples); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"0.1", "123456789.12345", ".5", "5.", "-1e-3", "0.000264287"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		got, _, ok := parseNumber(cell)
		if want, err := strconv.ParseFloat(cell, 64); ok && (err == nil && got != want || math.IsInf(got, 0) || math.IsNaN(got)) {
			t.Errorf("%q: got %v, want %v", cell, got, want)
		}
	})
}
