package filters

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/tristim/tristim/internal/parallel"
)

// Choice is the best subset that was found.
type Choice struct {
	// Filters are in the order of the set.
	Filters []Filter `json:"-"`
	// Error is the criterion of [Choose].
	Error float64 `json:"rms_delta_e76_with_noise"`
	// Exhaustive says that every subset was tried.
	Exhaustive bool `json:"exhaustive"`
}

// Choose returns the n filters whose least-squares matrix has the least root mean square CIE 1976 difference over the
// scene. That counts the leave-one-out error, and the shot noise when white gives 10 000 electrons through each filter,
// so filters that work only through small differences lose.
//
// Every subset is tried if subsets x surfaces is at most 5 million. Otherwise single filters are exchanged for as long
// as that helps, from 16 seeded starts.
func Choose(ctx context.Context, set []Filter, n int, scene Scene) (*Choice, error) {
	const maxWork = 5e6
	if n < 3 || n > len(set) {
		return nil, fmt.Errorf("cannot choose %d of %d filters: choose at least 3, and no more than there are", n, len(set))
	}
	m, err := scene.measure(set)
	if err != nil {
		return nil, err
	}
	c := newCriterion(m)
	choice := &Choice{Exhaustive: combin.GeneralizedBinomial(float64(len(set)), float64(n))*float64(max(len(m.Patches), 24)) <= maxWork}
	search := c.exchange
	if choice.Exhaustive {
		search = c.exhaust
	}
	best, err := search(ctx, len(set), n)
	if err != nil {
		return nil, err
	}
	choice.Error = c.score(best)
	if math.IsInf(choice.Error, 1) {
		return nil, errors.New("no choice determines a fit: choose fewer filters, or give more reflectances")
	}
	for _, i := range best {
		choice.Filters = append(choice.Filters, set[i])
	}
	return choice, nil
}

func (c *criterion) exhaust(ctx context.Context, filters, n int) ([]int, error) {
	subsets := combin.Combinations(filters, n)
	scores := make([]float64, len(subsets))
	err := parallel.Each(ctx, len(subsets), func(i int) error {
		scores[i] = c.score(subsets[i])
		return nil
	})
	return subsets[floats.MinIdx(scores)], err
}

func (c *criterion) exchange(ctx context.Context, filters, n int) ([]int, error) {
	const starts = 16
	subsets := make([][]int, starts)
	scores := make([]float64, starts)
	err := parallel.Each(ctx, starts, func(i int) error {
		order := rand.New(rand.NewPCG(1, uint64(i))).Perm(filters)
		subsets[i], scores[i] = order[:n], c.descend(ctx, order[:n], order[n:])
		return ctx.Err()
	})
	return slices.Sorted(slices.Values(subsets[floats.MinIdx(scores)])), err
}

// descend swaps filters between chosen and spare until no swap helps, and returns the score.
func (c *criterion) descend(ctx context.Context, chosen, spare []int) float64 {
	best := c.score(chosen)
	for improved := true; improved; {
		improved = false
		for i := 0; i < len(chosen) && ctx.Err() == nil; i++ {
			for j := range spare {
				chosen[i], spare[j] = spare[j], chosen[i]
				score := c.score(chosen)
				if score < best {
					best, improved = score, true
				} else {
					chosen[i], spare[j] = spare[j], chosen[i]
				}
			}
		}
	}
	return best
}
