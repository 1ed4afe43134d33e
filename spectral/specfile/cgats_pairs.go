package specfile

import (
	"slices"
	"strings"
)

// spreadPairs rewrites a table whose fields are pairs of SPECTRAL_NM and a value, as SpectraShop's are,
// into the usual one with a field for each wavelength. A sample's pairs may run over many lines.
func (t *cgatsTable) spreadPairs() error {
	isWavelengthField := func(field string) bool { return strings.EqualFold(field, "SPECTRAL_NM") }
	lead := slices.IndexFunc(t.fields, isWavelengthField)
	end := lead
	for end >= 0 && end+1 < len(t.fields) && isWavelengthField(t.fields[end]) {
		end += 2
	}
	if end-lead < 4 {
		return nil
	}
	var fields, cells row
	var data []record
	start := 0
	for _, r := range t.data {
		more := spaces.split(r.text)
		if strings.Contains(r.text, "\t") && tabsSuffice(r.text) {
			more = separator('\t').split(r.text)
		}
		if len(cells) == 0 {
			start = r.line
			more = append(more, make(row, max(lead-len(more), 0))...) // empty names at the end of a line
		} else {
			more = more[more.firstFilled():]
		}
		cells = append(cells, more...)
		if len(cells) < len(t.fields) {
			continue
		}
		own, values := slices.Clone(t.fields[:lead]), slices.Clone(cells[:lead])
		for column := lead; column < end; column += 2 {
			own = append(own, strings.Replace(strings.ToUpper(t.fields[column+1]), "_VAL", "", 1)+"_"+cells[column])
			values = append(values, cells[column+1])
			if !isWavelength(own[len(own)-1]) {
				return notWavelength(start, cells[column])
			}
		}
		own = append(own, t.fields[end:]...)
		if fields != nil && !slices.Equal(own, fields) {
			return errorAt(start, "the sample is not on the first sample's wavelengths; export them apart")
		}
		fields = own
		data = append(data, record{line: start, text: joinCells(append(values, cells[end:]...))})
		cells = nil
	}
	if len(cells) > 0 {
		return errorAt(start, "the sample has %d values for %d fields; export the file again", len(cells), len(t.fields))
	}
	t.fields, t.data = fields, data
	return nil
}
