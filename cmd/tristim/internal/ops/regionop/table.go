package regionop

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tristim/tristim/internal/textfile"
	"github.com/tristim/tristim/pipeline/probe"
	"github.com/tristim/tristim/warn"
)

const (
	originColumns  = "image calibration developed date absolute simulated relit observer white_X white_Y white_Z serious_warnings"
	regionColumns  = "region part shape against target_L target_a target_b delta_e00 tolerance verdict problem"
	gridColumns    = "grid_darkest_percent grid_delta_uv grid_delta_e00"
	readingColumns = "left top width height pixels flagged X Y Z L a b x y u_prime v_prime cct duv " +
		"X_sd Y_sd Z_sd L_sd a_sd b_sd X_min Y_min Z_min L_min a_min b_min X_max Y_max Z_max L_max a_max b_max"
)

// Table has a row for each region, followed by one for each of its cells or, along a line, its pixels.
// Every row names the image, so that tables can be joined.
func (r *Result) Table() [][]string {
	header := strings.Fields(originColumns + " " + regionColumns + " " + gridColumns + " " + readingColumns)
	rows := [][]string{header}
	origin := r.originCells()
	add := func(m Measurement, part string, reading []string) {
		row := make([]string, len(header))
		copy(row, slices.Concat(origin, m.cells(part), m.Uniformity.figureCells(), reading))
		rows = append(rows, row)
	}
	for _, m := range r.Regions {
		add(m, "", readingCells(m.Reading))
		parent := Measurement{Region: Region{Name: m.Name, Shape: m.Shape}}
		if m.Uniformity != nil {
			for i, cell := range m.Uniformity.Cells {
				add(parent, fmt.Sprintf("row %d column %d", i/m.Columns+1, i%m.Columns+1), readingCells(cell))
			}
		}
		for _, s := range m.Profile {
			place := numbers(float64(s.X), float64(s.Y), 1, 1, 1, 0)
			add(parent, fmt.Sprintf("at %.2f", s.Distance), slices.Concat(place, numbers(s.XYZ[:]...), numbers(s.Lab[:]...)))
		}
	}
	return rows
}

func (r *Result) originCells() []string {
	var developed string
	if !r.Developed.IsZero() {
		developed = r.Developed.Format(time.RFC3339)
	}
	var serious []string
	for _, w := range r.WarningDetails.Only(warn.LevelSerious) {
		serious = append(serious, w.Code)
	}
	cells := []string{
		textfile.CSVCell(r.Image),
		textfile.CSVCell(r.Calibration),
		developed,
		r.Date.Format(time.RFC3339),
		strconv.FormatBool(r.Absolute),
		strconv.FormatBool(r.Simulated),
		textfile.CSVCell(r.Relit),
		strconv.Itoa(cmp.Or(r.Observer, 2)),
	}
	cells = append(cells, numbers(r.White[:]...)...)
	return append(cells, textfile.CSVCell(strings.Join(serious, " ")))
}

func (m Measurement) cells(part string) []string {
	target := make([]string, 3)
	if m.Target != nil {
		target = numbers(m.Target[:]...)
	}
	var tolerance *float64
	if m.Tolerance > 0 {
		tolerance = &m.Tolerance
	}
	return slices.Concat([]string{textfile.CSVCell(m.Name), part, string(m.Shape), textfile.CSVCell(m.Against)}, target,
		[]string{optional(m.DeltaE00), optional(tolerance), m.Verdict(), m.Problem})
}

func (u *Uniformity) figureCells() []string {
	if u == nil {
		return make([]string, 3)
	}
	return []string{optional(u.Luminance), optional(u.DeltaUV), optional(u.DeltaE00)}
}

func readingCells(r *probe.Reading) []string {
	if r == nil {
		return nil
	}
	var cells []string
	for _, count := range append(r.Region[:], r.Pixels, r.Flagged) {
		cells = append(cells, strconv.Itoa(count))
	}
	cells = append(cells, numbers(slices.Concat(r.XYZ[:], r.Lab[:], r.XY[:], r.UV[:])...)...)
	cells = append(cells, optional(r.CCT), optional(r.Duv))
	for _, triple := range [][3]float64{r.Spread.XYZ, r.Spread.Lab, r.Minimum.XYZ, r.Minimum.Lab, r.Maximum.XYZ, r.Maximum.Lab} {
		cells = append(cells, numbers(triple[:]...)...)
	}
	return cells
}

func numbers(values ...float64) (cells []string) {
	for _, v := range values {
		cells = append(cells, strconv.FormatFloat(v, 'g', 8, 64))
	}
	return cells
}

func optional(value *float64) string {
	if value == nil {
		return ""
	}
	return numbers(*value)[0]
}
