package colorimetry

import (
	"encoding/csv"
	"strconv"
	"strings"
)

// parseTable reads an embedded table whose first column is the wavelength. Its faults are the program's, so it panics.
func parseTable(text string) (names []string, columns []Spectrum) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comment = '#'
	rows, err := reader.ReadAll()
	if err != nil {
		panic(err)
	}
	values := make([][]float64, len(rows[0]))
	for _, row := range rows[1:] {
		for i, cell := range row {
			v, err := strconv.ParseFloat(cell, 64)
			if err != nil {
				panic(err)
			}
			values[i] = append(values[i], v)
		}
	}
	for _, column := range values[1:] {
		columns = append(columns, Spectrum{values[0], column})
	}
	return rows[0][1:], columns
}
