package importop

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tristim/tristim/raster"
)

// chooseBands returns the indices of the bands that the user's list names, in the file's order.
// Without a list they are all that the header does not mark as bad.
func chooseBands(bands []band, list []string) ([]int, error) {
	var chosen []int
	for i, b := range bands {
		if len(list) == 0 && !b.bad {
			chosen = append(chosen, i)
		}
	}
	for _, item := range list {
		found, err := findBands(bands, strings.TrimSpace(item))
		if err != nil {
			return nil, fmt.Errorf("--bands %s: %w", item, err)
		}
		chosen = append(chosen, found...)
	}
	slices.Sort(chosen)
	return slices.Compact(chosen), nil
}

// bandRange matches FIRST[-LAST][nm][/STEP].
var bandRange = regexp.MustCompile(`(?i)^(\d+(?:\.\d+)?) ?(?:nm)?(?:-(\d+(?:\.\d+)?) ?(?:nm)?)?(?:/(\d+(?:\.\d+)?) ?(?:nm)?)?$`)

func findBands(bands []band, item string) ([]int, error) {
	match := bandRange.FindStringSubmatch(item)
	inNanometres := strings.Contains(strings.ToLower(item), "nm")
	named := slices.IndexFunc(bands, func(b band) bool { return filterKey(b.name) == filterKey(item) || strings.EqualFold(b.label, item) })
	switch {
	case item != "" && named >= 0 && (match == nil || inNanometres):
		return []int{named}, nil
	case match == nil:
		return nil, fmt.Errorf("no band has that name: they are %s to %s", bands[0].name, bands[len(bands)-1].name)
	}
	// The pattern admits only numbers, and a part that is absent is 0.
	first, _ := strconv.ParseFloat(match[1], 64)
	last, _ := strconv.ParseFloat(match[2], 64)
	step, _ := strconv.ParseFloat(match[3], 64)
	if match[2] == "" {
		last = first
	}
	switch {
	case last < first || match[3] != "" && step < 1:
		return nil, errors.New("a range must rise, by a step of at least 1")
	case inNanometres:
		return bandsByWavelength(bands, first, last, step)
	case strings.Contains(item, ".") || first < 1 || last > float64(len(bands)):
		return nil, fmt.Errorf("the bands are numbered from 1 to %d; a wavelength ends in nm", len(bands))
	}
	var found []int
	for number := first; number <= last; number += max(step, 1) {
		found = append(found, int(number)-1)
	}
	return found, nil
}

// bandsByWavelength returns the good bands in a range or, given a step or one wavelength, the nearest to each.
func bandsByWavelength(bands []band, first, last, step float64) ([]int, error) {
	if bands[0].wavelength == 0 {
		return nil, errors.New("the file gives no wavelengths: choose the bands by number")
	}
	var found []int
	if step == 0 && last > first {
		for i, b := range bands {
			if !b.bad && b.wavelength >= first && b.wavelength <= last {
				found = append(found, i)
			}
		}
		if found == nil {
			return nil, fmt.Errorf("no good band lies there: they are %s to %s", bands[0].name, bands[len(bands)-1].name)
		}
		return found, nil
	}
	const maxMiss = 10 // nm
	for wanted := first; wanted <= last; wanted += max(step, 1) {
		nearest, miss := -1, math.Inf(1)
		for i, b := range bands {
			if !b.bad && math.Abs(b.wavelength-wanted) < miss {
				nearest, miss = i, math.Abs(b.wavelength-wanted)
			}
		}
		if miss > maxMiss {
			return nil, fmt.Errorf("no good band lies within %d nm of %g nm: they are %s to %s", maxMiss, wanted, bands[0].name, bands[len(bands)-1].name)
		}
		if len(found) > raster.MaxSide {
			return nil, errors.New("the range has too many steps")
		}
		found = append(found, nearest)
	}
	return found, nil
}
