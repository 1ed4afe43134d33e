package colorimetry

import (
	_ "embed" // for the table
	"encoding/csv"
	"strconv"
	"strings"
)

//go:embed tables/colorchecker24.csv
var colorCheckerCSV string

// ColorChecker returns the names and reflectances (1 for a perfect white, 380-730 nm in steps of
// 10) of the 24 patches of the ColorChecker Classic, row by row from dark skin. They are
// BabelColor's average of 30 charts made before the pigments changed in November 2014.
func ColorChecker() (names []string, reflectances []Spectrum) {
	reader := csv.NewReader(strings.NewReader(colorCheckerCSV))
	reader.Comment = '#'
	rows, err := reader.ReadAll()
	if err != nil {
		panic("colorimetry: embedded ColorChecker table: " + err.Error())
	}
	column := func(i int) []float64 {
		values := make([]float64, len(rows)-1)
		for j, row := range rows[1:] {
			if values[j], err = strconv.ParseFloat(row[i], 64); err != nil {
				panic("colorimetry: embedded ColorChecker table: " + err.Error())
			}
		}
		return values
	}
	names = rows[0][1:]
	for i := range names {
		reflectances = append(reflectances, Spectrum{Wavelengths: column(0), Values: column(i + 1)})
	}
	return names, reflectances
}
