package sim

import (
	"hash/crc32"
	"math"
	"sync"
)

// purpose keeps apart the random numbers that one seed gives to different effects.
type purpose uint64

const (
	pixelNoise purpose = iota
	pixelResponse
	hotPixels
	shutterError
	radiometerNoise
	lensFaults
	wheelStop
	sensorSag
)

// stream is a SplitMix64 generator (Steele, Lea and Flood, 2014). One is cheap to start, so each row has its own,
// and results do not depend on which core takes the row.
type stream uint64

func newStream(seed uint64, p purpose, indexes ...uint64) stream {
	s := stream(seed)
	s = stream(s.next() ^ uint64(p))
	for _, index := range indexes {
		s = stream(s.next() ^ index)
	}
	return stream(s.next())
}

func (s *stream) next() uint64 {
	*s += 0x9e3779b97f4a7c15
	z := uint64(*s)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// uniform returns a number in [0, 1).
func (s *stream) uniform() float64 { return float64(s.next()>>11) / (1 << 53) }

// between returns a number in [low, high).
func (s *stream) between(low, high float64) float64 { return low + (high-low)*s.uniform() }

// offset returns a vector that reaches up to a distance along each axis.
func (s *stream) offset(reach float64) vec {
	return vec{s.between(-reach, reach), s.between(-reach, reach)}
}

// hashName makes an index for a stream from a name.
func hashName(name string) uint64 { return uint64(crc32.ChecksumIEEE([]byte(name))) }

const quantileBits = 14

// quantiles are equally likely values of a standard normal variable. They reach 4 standard deviations.
type quantiles [1 << quantileBits]float32

var normalQuantiles = sync.OnceValue(func() *quantiles {
	var q quantiles
	for i := range q {
		q[i] = float32(math.Sqrt2 * math.Erfinv((2*float64(i)+1)/float64(len(q))-1))
	}
	return &q
})

func (q *quantiles) draw(s *stream) float32 { return q[s.next()>>(64-quantileBits)] }
