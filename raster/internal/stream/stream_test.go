package stream

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

var errBand = errors.New("this band fails")

// recorder notes the first row of each band that it emits.
type recorder struct {
	emitted    *[]int
	y, failAtY int
}

func (r *recorder) Encode(y int, _ []float32) error {
	if r.y = y; y == r.failAtY {
		return errBand
	}
	return nil
}

func (r *recorder) Emit() error {
	*r.emitted = append(*r.emitted, r.y)
	return nil
}

func record(ctx context.Context, failAtY int) (emitted []int, err error) {
	err = Encode(ctx, raster.New(1, 1000, 1), 3, func() Encoder { return &recorder{emitted: &emitted, failAtY: failAtY} })
	return emitted, err
}

func TestBandsAreEmittedInOrder(t *testing.T) {
	emitted, err := record(t.Context(), -1)
	expect.NoError(t, err)
	expect.Equal(t, "bands", len(emitted), 334)
	expect.Equal(t, "sorted", slices.IsSorted(emitted), true)
}

func TestAFailureReleasesTheBandsThatWait(t *testing.T) {
	for y := 0; y < 1000; y += 33 {
		if emitted, err := record(t.Context(), y); !errors.Is(err, errBand) || len(emitted) > y/3 {
			t.Fatalf("failing at row %d: %v after %d bands", y, err, len(emitted))
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := record(ctx, -1)
	expect.Error(t, err, "canceled")
}
