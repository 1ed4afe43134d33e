package colorimetry

import (
	_ "embed" // for the tables
	"encoding/csv"
	"strconv"
	"strings"
)

var (
	//go:embed tables/colorchecker24.csv
	colorCheckerCSV string
	//go:embed tables/colorchecker24_post2014.csv
	colorCheckerPost2014CSV string
	//go:embed tables/colorchecker_sg_pre2014.csv
	colorCheckerSGPre2014CSV string
	//go:embed tables/colorchecker_sg_post2014.csv
	colorCheckerSGPost2014CSV string
)

// ColorChecker returns the names and reflectances (1 for a perfect white, 380-730 nm in steps of
// 10) of the 24 patches of the ColorChecker Classic, row by row from dark skin. They are
// BabelColor's average of 30 charts made before the pigments changed in November 2014.
func ColorChecker() (names []string, reflectances []Spectrum) {
	rows := chartRows(colorCheckerCSV)
	column := func(i int) []float64 {
		values := make([]float64, len(rows)-1)
		for j, row := range rows[1:] {
			values[j] = chartNumber(row[i])
		}
		return values
	}
	names = rows[0][1:]
	for i := range names {
		reflectances = append(reflectances, Spectrum{Wavelengths: column(0), Values: column(i + 1)})
	}
	return names, reflectances
}

// ColorCheckerPost2014 returns the names and X-Rite's CIELAB (D50, 2°) of the 24 patches of the
// ColorChecker Classic made from November 2014, row by row.
func ColorCheckerPost2014() (names []string, colours []Lab) { return chartLab(colorCheckerPost2014CSV) }

// ColorCheckerSGPre2014 returns the names and X-Rite's CIELAB (D50, 2°) of the 140 patches of the
// ColorChecker Digital SG made before November 2014, row by row: A1, B1, ... N10.
func ColorCheckerSGPre2014() (names []string, colours []Lab) {
	return chartLab(colorCheckerSGPre2014CSV)
}

// ColorCheckerSGPost2014 is [ColorCheckerSGPre2014] for charts made from November 2014.
func ColorCheckerSGPost2014() (names []string, colours []Lab) {
	return chartLab(colorCheckerSGPost2014CSV)
}

func chartLab(table string) (names []string, colours []Lab) {
	for _, row := range chartRows(table)[1:] {
		names = append(names, row[0])
		colours = append(colours, Lab{chartNumber(row[1]), chartNumber(row[2]), chartNumber(row[3])})
	}
	return names, colours
}

func chartRows(table string) [][]string {
	reader := csv.NewReader(strings.NewReader(table))
	reader.Comment = '#'
	rows, err := reader.ReadAll()
	if err != nil {
		panic("colorimetry: embedded ColorChecker table: " + err.Error())
	}
	return rows
}

func chartNumber(text string) float64 {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		panic("colorimetry: embedded ColorChecker table: " + err.Error())
	}
	return v
}
