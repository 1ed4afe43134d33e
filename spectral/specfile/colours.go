package specfile

import (
	"math"
	"slices"
	"strings"

	"github.com/tristim/tristim/spectral"
)

// component is one of X, Y, Z, L*, a*, b*, in that order.
type component int

const (
	noComponent component = -1
	componentX  component = 0
	componentL  component = 3
)

var componentKeys = [6][]string{
	{"x", "xyzx", "ciex"}, {"y", "xyzy", "ciey"}, {"z", "xyzz", "ciez"},
	{"l", "labl", "ciel", "lstar", "cielabl"}, {"a", "laba", "ciea", "astar", "cielaba"}, {"b", "labb", "cieb", "bstar", "cielabb"},
}

func colourComponent(heading string) component {
	if heading == "" || isDigit(heading[0]) {
		return noComponent
	}
	k := key(heading)
	for c, keys := range componentKeys {
		if slices.Contains(keys, k) {
			return component(c)
		}
	}
	return noComponent
}

// componentColumns lists the columns that may hold each of the three components from first on.
func componentColumns(headings row, first component) (candidates [3][]int, complete bool) {
	for column, heading := range headings {
		if c := colourComponent(heading) - first; c >= 0 && c < 3 {
			candidates[c] = append(candidates[c], column)
		}
	}
	return candidates, candidates[0] != nil && candidates[1] != nil && candidates[2] != nil
}

func listsColours(headings row) bool {
	_, xyz := componentColumns(headings, componentX)
	_, lab := componentColumns(headings, componentL)
	return xyz || lab
}

// colourColumns finds XYZ or Lab, or gives nil. Where headings repeat, as in "R,G,B,L,a,b" or
// "X,Y,Z,x,y,z", three that adjoin win, and of those the ones that start with a capital.
func colourColumns(headings row, first component, line int) ([]int, error) {
	candidates, complete := componentColumns(headings, first)
	if !complete {
		return nil, nil
	}
	if columns := slices.Concat(candidates[:]...); len(columns) == 3 {
		return columns, nil
	}
	starts := slices.DeleteFunc(candidates[0], func(column int) bool {
		return colourComponent(headings.at(column+1)) != first+1 || colourComponent(headings.at(column+2)) != first+2
	})
	if len(starts) > 1 {
		starts = slices.DeleteFunc(starts, func(column int) bool { return headings[column] == strings.ToLower(headings[column]) })
	}
	if len(starts) != 1 {
		return nil, errorAt(line, "several columns could be the same colour coordinate; keep one set of XYZ or Lab")
	}
	return []int{starts[0], starts[0] + 1, starts[0] + 2}, nil
}

// refuseChromaticities catches x, y, z, which letter case alone cannot tell from X, Y, Z.
func refuseChromaticities(set *spectral.Set, line int) error {
	for _, sample := range set.Samples {
		if c := sample.XYZ; c == nil || math.Abs(c[0]+c[1]+c[2]-1) > 0.002 {
			return nil
		}
	}
	return errorAt(line, "x, y and z add up to 1 in every row, so they are chromaticities; give X, Y, Z")
}
