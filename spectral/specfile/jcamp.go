package specfile

import (
	"math"
	"strings"

	"github.com/tristim/tristim/spectral"
)

func isJCAMP(records []record) bool {
	label, _, found := strings.Cut(strings.TrimSpace(records[0].text), "=")
	return found && strings.HasPrefix(label, "##") && key(label) == "title" && len(records) > 1 &&
		strings.HasPrefix(strings.TrimSpace(records[1].text), "##")
}

// jcampBlock is the labelled values and the data of a JCAMP-DX file.
type jcampBlock struct {
	labels map[string]record // by key
	form   record            // the variable list, such as (X++(Y..Y))
	data   []record
}

// parseJCAMP reads one uncompressed JCAMP-DX spectrum in nm.
func parseJCAMP(records []record) (*spectral.Set, error) {
	b, err := splitJCAMP(records)
	if err != nil {
		return nil, err
	}
	if units := b.labels["xunits"]; !isWavelengthHeading(units.text) {
		return nil, errorAt(max(units.line, records[0].line), "XUNITS is %.60q; export the spectrum in nanometers", units.text)
	}
	numbers := map[string]float64{"xfactor": 1, "yfactor": 1}
	for _, label := range []string{"xfactor", "yfactor", "firstx", "lastx", "npoints"} {
		if r, found := b.labels[label]; found {
			if numbers[label], err = namedNumber(r.text, strings.ToUpper(label), r.line); err != nil {
				return nil, err
			}
		}
	}
	points, err := b.points(numbers)
	if err != nil {
		return nil, err
	}
	if count, found := numbers["npoints"]; found && count != float64(len(points.nm)) {
		return nil, errorAt(b.labels["npoints"].line, "NPOINTS is %g but %d values follow; export the file again", count, len(points.nm))
	}
	return points.set(b.labels["title"].text, parseUnit(b.labels["yunits"].text), b.form.line)
}

func splitJCAMP(records []record) (jcampBlock, error) {
	b := jcampBlock{labels: map[string]record{}}
	inData := false
	for _, r := range records {
		r.text, _, _ = strings.Cut(strings.TrimSpace(r.text), "$$")
		label, value, _ := strings.Cut(r.text, "=")
		if !strings.HasPrefix(label, "##") {
			if inData && r.text != "" {
				b.data = append(b.data, r)
			}
			continue
		}
		label, r.text = key(strings.ReplaceAll(label, "$", "private")), strings.TrimSpace(value)
		b.labels[label] = r
		if inData = label == "xydata" || label == "xypoints"; inData {
			if b.form.line > 0 {
				return b, errorAt(r.line, "a second spectrum starts here; keep one in a file")
			}
			b.form = r
		}
	}
	if _, ended := b.labels["end"]; !ended || b.form.line == 0 {
		return b, errorAt(records[len(records)-1].line, "the file lacks ##XYDATA or ##END, so it may be cut short; export it again")
	}
	return b, nil
}

// points reads pairs or, under (X++(Y..Y)), a wavelength and then a run of values on each line.
func (b jcampBlock) points(numbers map[string]float64) (points pointList, err error) {
	inRuns := strings.Contains(b.form.text, "++")
	step := (numbers["lastx"] - numbers["firstx"]) / (numbers["npoints"] - 1)
	for _, r := range b.data {
		cells := strings.FieldsFunc(r.text, func(c rune) bool { return strings.ContainsRune(" \t,;", c) })
		values := make([]float64, len(cells))
		for i, cell := range cells {
			var ok bool
			if values[i], _, ok = parseNumber(cell); !ok || i > 0 && math.IsInf(values[i]*numbers["yfactor"], 0) {
				return points, errorAt(r.line, "%.60q is not a plain number; export the file without compression", cell)
			}
		}
		if len(values) < 2 || !inRuns && len(values)%2 == 1 {
			return points, errorAt(r.line, "a wavelength has no value; export the file again")
		}
		for i := 1; i < len(values); i++ {
			nm := values[i-1] * numbers["xfactor"]
			if inRuns {
				listed := nm
				nm = numbers["firstx"] + step*float64(len(points.nm))
				if i == 1 && !(math.Abs(listed-nm) < 0.9*math.Abs(step)) {
					return points, errorAt(r.line, "the line starts at %g nm, but FIRSTX, LASTX and NPOINTS put it at %g; export the file again", listed, nm)
				}
			} else if i%2 == 0 {
				continue
			}
			if err := points.add(nm, values[i]*numbers["yfactor"], r.line); err != nil {
				return points, err
			}
		}
	}
	return points, nil
}
