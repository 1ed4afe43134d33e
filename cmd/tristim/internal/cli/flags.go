package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
)

// parsedFlag is a flag whose text is checked and converted as it is set, so that a bad value is wrong usage.
type parsedFlag[T any] struct {
	target *T
	form   string
	text   string
	parse  func(string) (T, error)
}

// parsed returns a flag value for target. form is how the help shows the argument.
func parsed[T any](target *T, form string, parse func(string) (T, error)) *parsedFlag[T] {
	return &parsedFlag[T]{target: target, form: form, parse: parse}
}

// listed is parsed for a flag that can be repeated, each time adding to target.
func listed[T any](target *[]T, form string, parse func(string) ([]T, error)) *parsedFlag[[]T] {
	return parsed(target, form, func(text string) ([]T, error) {
		items, err := parse(text)
		return append(*target, items...), err
	})
}

func (f *parsedFlag[T]) String() string { return f.text }
func (f *parsedFlag[T]) Type() string   { return f.form }

func (f *parsedFlag[T]) Set(text string) (err error) {
	f.text = text
	*f.target, err = f.parse(text)
	return err
}

// parseNumbers reads count numbers with commas between them.
func parseNumbers(text string, count int) ([]float64, error) {
	fields := strings.Split(text, ",")
	if len(fields) != count {
		return nil, fmt.Errorf("expected %d numbers with commas between them", count)
	}
	numbers := make([]float64, count)
	for i, field := range fields {
		var err error
		if numbers[i], err = strconv.ParseFloat(strings.TrimSpace(field), 64); err != nil {
			return nil, fmt.Errorf("%q is not a number", field)
		}
	}
	return numbers, nil
}

func parseWhite(text string) (*colorimetry.XYZ, error) {
	numbers, err := parseNumbers(text, 3)
	if err != nil {
		return nil, err
	}
	if white := colorimetry.XYZ(numbers); white.IsWhite() {
		return &white, nil
	}
	return nil, errors.New("a white's X, Y and Z must all be positive")
}

func parseIlluminant(name string) (string, error) {
	_, err := colorimetry.Illuminant(name)
	return name, err
}

func parseRegion(text string) (*raster.Region, error) {
	region, err := raster.ParseRegion(text)
	return &region, err
}

func parseRegions(text string) ([]raster.Region, error) {
	region, err := raster.ParseRegion(text)
	return []raster.Region{region}, err
}

func addObserverFlag(command *cobra.Command, observer *colorimetry.Observer) {
	command.Flags().Var(parsed(observer, "2|10", parseObserver), "observer", "the CIE standard observer, by its field in degrees (default 2)")
}

func parseObserver(text string) (colorimetry.Observer, error) {
	switch strings.TrimSuffix(strings.TrimSpace(text), "°") {
	case "2", "1931":
		return colorimetry.CIE1931, nil
	case "10", "1964":
		return colorimetry.CIE1964, nil
	}
	return 0, errors.New("give 2 or 10")
}
