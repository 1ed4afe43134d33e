package gamut

import (
	"iter"
	"math/bits"
)

// bitRow has a bit for each pixel of a row, lowest first.
type bitRow []uint64

func newBitRow(width int) bitRow { return make(bitRow, (width+63)/64) }

func (r bitRow) add(other bitRow) {
	for i, word := range other {
		r[i] |= word
	}
}

// addAt adds the bits of another row, moved up by x. They must fit.
func (r bitRow) addAt(x int, other bitRow) {
	for i, word := range other {
		r[x/64+i] |= word << (x % 64)
		if carry := word >> (64 - x%64); carry != 0 {
			r[x/64+i+1] |= carry
		}
	}
}

// count counts the set bits in the words that hold the first n.
func (r bitRow) count(n int) (set int64) {
	for _, word := range r[:(n+63)/64] {
		set += int64(bits.OnesCount64(word))
	}
	return set
}

// ones yields the set bits in the words that hold the first n.
func (r bitRow) ones(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for w, word := range r[:(n+63)/64] {
			for ; word != 0; word &= word - 1 {
				if !yield(64*w + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// set sets bits x0 to x1-1.
func (r bitRow) set(x0, x1 int) {
	for x0 < x1 {
		n := min(x1-x0, 64-x0%64)
		r[x0/64] |= ^uint64(0) >> (64 - n) << (x0 % 64)
		x0 += n
	}
}

// dilate sets every bit within radius of a set one.
func (r bitRow) dilate(radius int) {
	for range radius {
		var carry uint64
		for i, word := range r {
			r[i] |= word<<1 | word>>1 | carry
			if i+1 < len(r) {
				r[i] |= r[i+1] << 63
			}
			carry = word >> 63
		}
	}
}

// eachGap calls use for each run of clear bits from start to end-1.
func (r bitRow) eachGap(start, end int, use func(x0, x1 int)) {
	for x := r.next(start, end, ^uint64(0)); x < end; {
		stop := r.next(x, end, 0)
		use(x, stop)
		x = r.next(stop, end, ^uint64(0))
	}
}

// next returns the first bit from x on that is set once flipped by invert, or end.
func (r bitRow) next(x, end int, invert uint64) int {
	for ; x < end; x += 64 - x%64 {
		if word := (r[x/64] ^ invert) >> (x % 64); word != 0 {
			return min(x+bits.TrailingZeros64(word), end)
		}
	}
	return end
}
