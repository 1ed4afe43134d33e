package exr

import (
	"errors"
	"math/bits"
	"slices"
)

// pizDecoder undoes PIZ, which takes a chunk as 16-bit words, with a plane for each channel. The writer replaces each word
// by its rank among those that occur, applies a Haar wavelet to each plane, and Huffman-codes the result.
type pizDecoder struct {
	huffman      huffmanDecoder
	ranked, work []uint16
}

var errPIZHeader = errors.New("its PIZ header is malformed")

// decode fills rows with a chunk of the given channels and size in pixels.
func (d *pizDecoder) decode(rows, stored []byte, channels []channel, width, height int) error {
	coded, err := d.readRanks(stored)
	if err != nil {
		return err
	}
	d.work = slices.Grow(d.work[:0], len(rows)/2)[:len(rows)/2]
	if err := d.huffman.decode(d.work, coded); err != nil {
		return err
	}
	unpair := unpairModular
	if len(d.ranked) <= 1<<14 {
		unpair = unpairSigned
	}
	rowBytes := len(rows) / height
	for _, c := range channels {
		words := c.sample.size() / 2
		plane := d.work[c.before/2*width*height:][:words*width*height]
		for word := range words { // the halves of a 32-bit sample are transformed apart
			undoWavelet(plane[word:], width, height, words, unpair)
		}
		for y := range height {
			row := rows[y*rowBytes+c.before*width:]
			for i, rank := range plane[y*words*width:][:words*width] {
				if int(rank) >= len(d.ranked) {
					return errors.New("it holds a value that its header does not list")
				}
				order.PutUint16(row[2*i:], d.ranked[rank])
			}
		}
	}
	return nil
}

// readRanks lists the words that occur, from a bitmap of which only the bytes from first to last are stored.
// Zero is always among them. It returns the Huffman-coded data that follow.
func (d *pizDecoder) readRanks(stored []byte) (coded []byte, err error) {
	const bitmapBytes = 1 << 16 / 8
	if len(stored) < 4 {
		return nil, errPIZHeader
	}
	first, last := int(order.Uint16(stored)), int(order.Uint16(stored[2:]))
	size := max(last-first+1, 0)
	if last >= bitmapBytes || len(stored) < 4+size+4 {
		return nil, errPIZHeader
	}
	d.ranked = append(d.ranked[:0], 0)
	for i, present := range stored[4:][:size] {
		for ; present != 0; present &= present - 1 {
			word := 8*(first+i) + bits.TrailingZeros8(present)
			if word > 0 {
				d.ranked = append(d.ranked, uint16(word))
			}
		}
	}
	coded = stored[4+size+4:]
	length := order.Uint32(stored[4+size:])
	if int64(length) > int64(len(coded)) {
		return nil, errPIZHeader
	}
	return coded[:length], nil
}

// undoWavelet works in place on words that are stride apart, from the coarsest level to the finest. At each level,
// pairs of a mean and a difference are undone down and then across. An odd last column or row was paired one way only.
func undoWavelet(plane []uint16, width, height, stride int, unpair func(mean, difference uint16) (a, b uint16)) {
	for cell := 1 << (bits.Len(uint(min(width, height))) - 1); cell >= 2; cell /= 2 {
		half := cell / 2
		right, down := half*stride, half*width*stride
		for y := 0; y+half <= height; y += cell {
			pairsDown := y+cell <= height
			for x := 0; x+half <= width; x += cell {
				pairsAcross := x+cell <= width
				at := (y*width + x) * stride
				if pairsDown {
					plane[at], plane[at+down] = unpair(plane[at], plane[at+down])
				}
				if pairsDown && pairsAcross {
					plane[at+right], plane[at+right+down] = unpair(plane[at+right], plane[at+right+down])
					plane[at+down], plane[at+down+right] = unpair(plane[at+down], plane[at+down+right])
				}
				if pairsAcross {
					plane[at], plane[at+right] = unpair(plane[at], plane[at+right])
				}
			}
		}
	}
}

// unpairSigned serves ranks of up to 14 bits, whose differences cannot overflow. The mean was rounded down.
func unpairSigned(mean, difference uint16) (a, b uint16) {
	a = mean + uint16((int(int16(difference))+1)>>1)
	return a, a - difference
}

// unpairModular serves all 16 bits. The first of the pair was offset by half the range.
func unpairModular(mean, difference uint16) (a, b uint16) {
	b = mean - difference>>1
	return b + difference - 1<<15, b
}
