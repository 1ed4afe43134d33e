package gamutop

import (
	"math"
	"strconv"

	"github.com/tristim/tristim/internal/textfile"
	"github.com/tristim/tristim/pipeline/gamut"
)

func decimal(v float64) string { return strconv.FormatFloat(math.Round(v*1e3)/1e3+0, 'f', -1, 64) }

func (r *Result) chromaTable() [][]string {
	rows := [][]string{{"L"}}
	for _, hue := range r.Hue {
		rows[0] = append(rows[0], "h"+decimal(hue))
	}
	for level, chromas := range r.Chroma {
		row := make([]string, 1+gamut.Hues)
		row[0] = decimal(r.Lightness[level])
		for hue, chroma := range chromas {
			if chroma != nil {
				row[1+hue] = decimal(*chroma)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func (r *Result) levelTable() [][]string {
	rows := [][]string{{"L", "area", "area_efficiency"}}
	for level, area := range r.Area {
		efficiency := ""
		if level < len(r.AreaEfficiency) {
			efficiency = decimal(r.AreaEfficiency[level])
		}
		rows = append(rows, []string{decimal(r.Lightness[level]), decimal(area), efficiency})
	}
	return rows
}

func (r *Result) cellTable() [][]string {
	rows := [][]string{{"cell_L", "cell_hue", "chroma", "L", "a", "b", "source", "x", "y", "category", "sample"}}
	for _, c := range r.Cells {
		var x, y string
		if c.Pixel != nil {
			x, y = strconv.Itoa(c.Pixel[0]), strconv.Itoa(c.Pixel[1])
		}
		rows = append(rows, []string{
			decimal(c.Lightness), decimal(c.Hue), decimal(c.Chroma()), decimal(c.Lab[0]), decimal(c.Lab[1]), decimal(c.Lab[2]),
			textfile.CSVCell(c.Source), x, y, textfile.CSVCell(c.Category), textfile.CSVCell(c.Sample),
		})
	}
	return rows
}
