package calibrate

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/spectral"
)

// matchPatches puts a reference's samples in the order of the chart's patches, by their names if those say anything:
// numbers, grid positions such as A1, A01 and A:1, or the layout's own names. Otherwise the file's order stands.
func matchPatches(samples []spectral.Sample, layout chart.Layout) ([]spectral.Sample, error) {
	if len(samples) != layout.Patches() {
		return nil, fmt.Errorf("it has %d patches, but layout %s has %d: if some are not patches, name the others with the chart's columns key",
			len(samples), layout.Name, layout.Patches())
	}
	names := make([]string, len(samples))
	for i, s := range samples {
		names[i] = strings.ToLower(strings.TrimSpace(s.Name))
	}
	places, err := placesByPosition(names, layout)
	if err != nil {
		return nil, err
	}
	if places == nil {
		places = placesByNumber(names)
	}
	if places == nil {
		places, err = placesByName(names, layout)
		if err != nil {
			return nil, err
		}
	}
	if places == nil {
		return samples, nil
	}
	ordered := make([]spectral.Sample, len(samples))
	for i, place := range places {
		first := slices.Index(places, place)
		if first != i {
			return nil, fmt.Errorf("%q and %q both name patch %d", samples[first].Name, samples[i].Name, place+1)
		}
		ordered[place] = samples[i]
	}
	return ordered, nil
}

// splitExtraSamples sets aside the samples, such as a white or a mean, that stand beside a full set of named patches.
// If the names do not single out such a set, all count as patches.
func splitExtraSamples(samples []spectral.Sample, layout chart.Layout) (patches []spectral.Sample, extra []string) {
	if len(samples) <= layout.Patches() {
		return samples, nil
	}
	known := map[string]bool{}
	for i := range layout.Patches() {
		known[plainName(layout.PatchName(i))] = true
	}
	schemes := []func(name string) bool{
		func(name string) bool {
			return letterAndNumber.MatchString(name) || numberAndLetter.MatchString(name) || rowAndColumn.MatchString(name)
		},
		patchNumber.MatchString,
		// A numbered layout's names would pick the first patches of any larger chart.
		func(name string) bool {
			return known[plainName(name)] && !patchNumber.MatchString(name) && !letterAndNumber.MatchString(name)
		},
	}
	for _, isPatch := range schemes {
		var names []string
		patches, extra = nil, nil
		for _, s := range samples {
			name := strings.ToLower(strings.TrimSpace(s.Name))
			if isPatch(name) {
				patches = append(patches, s)
				names = append(names, name)
			} else {
				extra = append(extra, s.Name)
			}
		}
		if len(patches) != layout.Patches() {
			continue
		}
		byPosition, _ := placesByPosition(names, layout) // matchPatches tells of any fault
		if byPosition != nil || placesByNumber(names) != nil || known[plainName(names[0])] {
			return patches, extra
		}
	}
	return samples, nil
}

var patchNumber = regexp.MustCompile(`^(?:patch|sample|no\.?|#)?[ _]*\d+$`)

var numberedName = regexp.MustCompile(`^(\D*?)\s*(\d+)$`)

// placesByNumber reads names such as 7 or "patch 07" that count from 0 or 1. Other numbers are only labels.
func placesByNumber(names []string) []int {
	places := make([]int, len(names))
	prefix := ""
	for i, name := range names {
		match := numberedName.FindStringSubmatch(name)
		if match == nil || (i > 0 && match[1] != prefix) {
			return nil
		}
		prefix = match[1]
		places[i], _ = strconv.Atoi(match[2]) // too long a number gives the largest int, which is no place
	}
	first := slices.Min(places)
	if first > 1 || slices.Max(places)-first >= len(names) {
		return nil
	}
	for i := range places {
		places[i] -= first
	}
	return places
}

var (
	letterAndNumber = regexp.MustCompile(`^([a-z])[\s:_.-]*(\d{1,3})$`)
	numberAndLetter = regexp.MustCompile(`^(\d{1,3})[\s:_.-]*([a-z])$`)
	rowAndColumn    = regexp.MustCompile(`^r(\d{1,3})c(\d{1,3})$`)
)

// placesByPosition reads grid positions. X-Rite's letters are columns and Argyll's are rows; their number tells which.
func placesByPosition(names []string, layout chart.Layout) ([]int, error) {
	letters := make([]int, len(names))
	numbers := make([]int, len(names))
	rowsFirst := false
	for i, name := range names {
		letterFirst := letterAndNumber.FindStringSubmatch(name)
		numberFirst := numberAndLetter.FindStringSubmatch(name)
		rowFirst := rowAndColumn.FindStringSubmatch(name)
		switch {
		case letterFirst != nil:
			letters[i], numbers[i] = int(letterFirst[1][0]-'a'), ordinal(letterFirst[2])
		case numberFirst != nil:
			letters[i], numbers[i] = int(numberFirst[2][0]-'a'), ordinal(numberFirst[1])
		case rowFirst != nil:
			letters[i], numbers[i] = ordinal(rowFirst[1]), ordinal(rowFirst[2])
			rowsFirst = true
		default:
			return nil, nil
		}
	}
	letterCount, numberCount := slices.Max(letters)+1, slices.Max(numbers)+1
	asRows := letterCount == layout.Rows && numberCount == layout.Columns
	asColumns := letterCount == layout.Columns && numberCount == layout.Rows && !rowsFirst
	switch {
	case slices.Min(letters) == slices.Max(letters):
		return nil, nil // one letter is a prefix to a number
	case asRows && asColumns:
		return nil, fmt.Errorf("on a square chart the letter of %q could be a row or a column: "+
			"number the patches 1 to %d, row by row", names[1], len(names))
	case !asRows && !asColumns || slices.Min(letters) < 0 || slices.Min(numbers) < 0:
		return nil, fmt.Errorf("its names make a grid of %d by %d, but layout %s is %d by %d",
			letterCount, numberCount, layout.Name, layout.Rows, layout.Columns)
	}
	rows, columns := letters, numbers
	if asColumns {
		rows, columns = numbers, letters
	}
	places := make([]int, len(names))
	for i := range places {
		places[i] = rows[i]*layout.Columns + columns[i]
	}
	return places, nil
}

func ordinal(digits string) int {
	n, _ := strconv.Atoi(digits) // at most three digits
	return n - 1
}

var (
	bracketed  = regexp.MustCompile(`\(.*\)`)
	whiteBlack = regexp.MustCompile(`^(white|black)\d*$`)
	notWord    = regexp.MustCompile(`[^a-z0-9]`)
)

// plainName reduces "White 9.5 (.05 D)" to "white" and "dark_skin" to "darkskin".
func plainName(name string) string {
	name = notWord.ReplaceAllString(bracketed.ReplaceAllString(strings.ToLower(name), ""), "")
	return whiteBlack.ReplaceAllString(name, "$1")
}

// placesByName reads the layout's own names. If only some are known, those must show that the file is in order.
func placesByName(names []string, layout chart.Layout) ([]int, error) {
	known := make([]string, layout.Patches())
	for i := range known {
		known[i] = plainName(layout.PatchName(i))
	}
	places := make([]int, len(names))
	inOrder := true
	for i, name := range names {
		places[i] = slices.Index(known, plainName(name))
		inOrder = inOrder && (places[i] == i || places[i] < 0)
	}
	unknown := slices.Index(places, -1)
	switch {
	case inOrder:
		return nil, nil
	case unknown >= 0:
		return nil, fmt.Errorf("its patches are not in the chart's order, and %q is not the name of one", names[unknown])
	}
	return places, nil
}
