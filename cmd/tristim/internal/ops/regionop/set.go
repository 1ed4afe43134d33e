// Package regionop measures named regions of an image, and judges them against targets or each other.
package regionop

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/jsonfile"
	"github.com/tristim/tristim/raster"
)

// Version is that of a file of regions.
const Version = 1

const mostRegions, mostCorners, mostCellsAcross = 200, 200, 25

// Set is the contents of a file of regions.
type Set struct {
	Version int      `json:"version" minimum:"1" maximum:"1"`
	Width   int      `json:"width,omitempty" doc:"of the image that they were drawn on"`
	Height  int      `json:"height,omitempty"`
	Regions []Region `json:"regions"`
}

// Shape is the kind of a region.
type Shape string

// The shapes. A grid is a rectangle that is also measured cell by cell, and a line also pixel by pixel.
const (
	Rectangle Shape = "rectangle"
	Ellipse   Shape = "ellipse"
	Grid      Shape = "grid"
	Polygon   Shape = "polygon"
	Line      Shape = "line"
)

// Region is a named part of an image, and what its colour should be.
type Region struct {
	Name    string         `json:"name"`
	Shape   Shape          `json:"shape" enum:"rectangle,ellipse,grid,polygon,line"`
	Box     *raster.Region `json:"box,omitempty" doc:"rectangle, ellipse, grid: x, y, width and height"`
	Points  []raster.Point `json:"points,omitempty" doc:"polygon: its corners; line: its ends"`
	Rows    int            `json:"rows,omitempty" doc:"grid"`
	Columns int            `json:"columns,omitempty" doc:"grid"`

	Target    *colorimetry.Lab `json:"target,omitempty" doc:"CIELAB against the image's white"`
	Against   string           `json:"against,omitempty" doc:"another region, in place of a target"`
	Tolerance float64          `json:"tolerance,omitempty" doc:"the largest CIEDE2000 that passes"`
}

// Load reads and checks a file of regions.
func Load(path string) (*Set, error) {
	text, err := jsonfile.Read[json.RawMessage](path, "file of regions", Version)
	if err != nil {
		return nil, err
	}
	// A misspelt "tolerance" must not let a region go unjudged.
	decoder := json.NewDecoder(bytes.NewReader(*text))
	decoder.DisallowUnknownFields()
	var set Set
	if err := decoder.Decode(&set); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if err := errors.Join(checkLengths(*text), set.Check()); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &set, nil
}

// checkLengths refuses lists of too few or too many numbers, or with nulls, which encoding/json would pad with zeros or cut short.
func checkLengths(text []byte) error {
	var lists struct {
		Regions []struct {
			Name        string
			Box, Target []*float64
			Points      [][]*float64
		}
	}
	if err := json.Unmarshal(text, &lists); err != nil {
		return err
	}
	holds := func(list []*float64, count int) bool { return len(list) == count && !slices.Contains(list, nil) }
	for _, r := range lists.Regions {
		badPoint := slices.ContainsFunc(r.Points, func(p []*float64) bool { return !holds(p, 2) })
		if badPoint || r.Box != nil && !holds(r.Box, 4) || r.Target != nil && !holds(r.Target, 3) {
			return fmt.Errorf("region %q: a box has four numbers, a target three, and a point two", r.Name)
		}
	}
	return nil
}

// Check refuses a set that is wrong on any image.
func (s *Set) Check() error {
	if len(s.Regions) > mostRegions {
		return fmt.Errorf("there are %d regions, and at most %d are measured", len(s.Regions), mostRegions)
	}
	if min(s.Width, s.Height) < 0 || (s.Width == 0) != (s.Height == 0) {
		return errors.New("give both the width and the height of the image that the regions were drawn on, or neither")
	}
	for i, r := range s.Regions {
		switch {
		case strings.TrimSpace(r.Name) == "":
			return fmt.Errorf("region %d needs a name", i+1)
		case s.index(r.Name) != i:
			return fmt.Errorf("two regions are named %q", r.Name)
		}
		if err := errors.Join(r.checkShape(), s.checkComparison(r)); err != nil {
			return fmt.Errorf("region %q: %w", r.Name, err)
		}
	}
	return nil
}

func (s *Set) index(name string) int {
	return slices.IndexFunc(s.Regions, func(r Region) bool { return r.Name == name })
}

func (s *Set) checkComparison(r Region) error {
	switch {
	case r.Target != nil && r.Against != "":
		return errors.New("give a target or another region to compare it against, not both")
	case r.Against != "" && (r.Against == r.Name || s.index(r.Against) < 0):
		return fmt.Errorf("there is no other region %q to compare it against", r.Against)
	case r.Tolerance < 0:
		return errors.New("a tolerance cannot be negative")
	case r.Tolerance > 0 && r.Target == nil && r.Against == "":
		return errors.New("a tolerance needs a target, or another region to compare it against")
	}
	return nil
}

func (r Region) checkShape() error {
	for _, p := range r.Points {
		if min(p[0], p[1]) < -0.5 || max(p[0], p[1]) > raster.MaxSide {
			return fmt.Errorf("the point %v lies outside any image", p)
		}
	}
	if r.Box != nil && len(r.Points) > 0 {
		return errors.New("give a box or points, not both")
	}
	switch r.Shape {
	case Line:
		if len(r.Points) != 2 {
			return errors.New("a line needs two points")
		}
		return nil
	case Polygon:
		if len(r.Points) < 3 || len(r.Points) > mostCorners {
			return fmt.Errorf("a polygon needs from 3 to %d points", mostCorners)
		}
		return nil
	case Rectangle, Ellipse, Grid:
		return r.checkBox()
	}
	return fmt.Errorf("there is no shape %q: choose rectangle, ellipse, grid, polygon or line", r.Shape)
}

func (r Region) checkBox() error {
	switch {
	case r.Box == nil:
		return errors.New("it needs a box: x, y, width and height")
	case r.Shape == Grid && (min(r.Rows, r.Columns) < 1 || max(r.Rows, r.Columns) > mostCellsAcross):
		return fmt.Errorf("a grid needs from 1 to %d rows and columns", mostCellsAcross)
	case r.Shape == Grid && (r.Columns > r.Box[2] || r.Rows > r.Box[3]):
		return errors.New("its cells are smaller than a pixel")
	}
	return r.Box.Check(raster.MaxSide, raster.MaxSide)
}
