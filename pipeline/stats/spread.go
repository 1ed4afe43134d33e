package stats

import "math"

// Spread describes a set of colour differences. A percentile is the least value that so many of them do not exceed,
// rounded down by less than 1 part in 4096.
type Spread struct {
	Mean   float64 `json:"mean"`
	Median float64 `json:"median"`
	P90    float64 `json:"p90"`
	P95    float64 `json:"p95"`
	P99    float64 `json:"p99"`
	Max    float64 `json:"max"`
}

// droppedBits of a float32's 23 leave the 12 that percentiles are good to.
const droppedBits = 11

// tally counts values by their leading bits, which sort as their magnitudes do. Its size is fixed.
type tally struct {
	counts [1 << (31 - droppedBits)]uint32
	max    float32
}

func (t *tally) add(v float32) {
	t.counts[math.Float32bits(v)&math.MaxInt32>>droppedBits]++
	t.max = max(t.max, v)
}

// spreadOf returns the percentiles and maximum of the count values in some tallies.
func spreadOf(tallies []*tally, count int) Spread {
	percentile := func(percent int) float64 {
		bin := -1
		for wanted := (count*percent + 99) / 100; wanted > 0; {
			bin++
			for _, t := range tallies {
				wanted -= int(t.counts[bin])
			}
		}
		return float64(math.Float32frombits(uint32(bin) << droppedBits))
	}
	s := Spread{Median: percentile(50), P90: percentile(90), P95: percentile(95), P99: percentile(99)}
	for _, t := range tallies {
		s.Max = max(s.Max, float64(t.max))
	}
	return s
}
