package exr

import (
	"encoding/binary"
	"errors"
)

const (
	longestCode = 58
	quickBits   = 12 // codes up to this long are looked up at once
)

var errHuffman = errors.New("its Huffman code is malformed")

// bitReader reads from the most significant bit. Past the end it gives zeros.
type bitReader struct {
	data []byte
	at   int // in bits
}

// peek returns the next 64 bits.
func (r *bitReader) peek() uint64 {
	var padded [9]byte
	window := r.data[min(r.at/8, len(r.data)):]
	if len(window) < len(padded) {
		copy(padded[:], window)
		window = padded[:]
	}
	used := r.at % 8
	return binary.BigEndian.Uint64(window)<<used | uint64(window[8])>>(8-used)
}

func (r *bitReader) take(count int) int {
	value := r.peek() >> (64 - count)
	r.at += count
	return int(value)
}

// huffmanDecoder reads PIZ's canonical code, in which the longest codes have the lowest values.
// Codes of one length count up in the order of their symbols.
type huffmanDecoder struct {
	symbols   [longestCode + 1][]int32 // by the length of their codes
	firstCode [longestCode + 1]uint64
	quick     [1 << quickBits]struct{ symbol, length int32 }
}

// decode fills words. The header has the first and last symbols, the size of the table, the count of bits and a spare field.
// The last symbol is no word: it is followed by a byte, and repeats the word before it so many times.
func (d *huffmanDecoder) decode(words []uint16, coded []byte) error {
	const headerBytes = 20
	if len(coded) < headerBytes {
		return errHuffman
	}
	first, repeat, bitCount := order.Uint32(coded), order.Uint32(coded[4:]), int(order.Uint32(coded[12:]))
	if first > repeat || repeat > 1<<16 {
		return errHuffman
	}
	r := bitReader{data: coded[headerBytes:]}
	if err := d.readTable(&r, int32(first), int32(repeat)); err != nil {
		return err
	}
	r.at = (r.at + 7) / 8 * 8
	end := r.at + bitCount
	if end > 8*len(r.data) {
		return errHuffman
	}
	done := 0
	for r.at < end {
		symbol, found := d.next(&r)
		count := 1
		if found && symbol == int32(repeat) && done > 0 {
			symbol, count = int32(words[done-1]), r.take(8)
		} else if !found || symbol == int32(repeat) {
			return errHuffman
		}
		if count > len(words)-done {
			return errWrongLength
		}
		for range count {
			words[done] = uint16(symbol)
			done++
		}
	}
	if done < len(words) || r.at > end {
		return errWrongLength
	}
	return nil
}

// readTable reads six bits for each symbol: the length of its code or, above the longest, a run of symbols without one.
func (d *huffmanDecoder) readTable(r *bitReader, first, last int32) error {
	const shortestRun, longRun, shortestLongRun = 2, 63, 6
	for length := range d.symbols {
		d.symbols[length] = d.symbols[length][:0]
	}
	for symbol := first; symbol <= last; {
		length := r.take(6)
		switch {
		case length == longRun:
			symbol += int32(shortestLongRun + r.take(8))
		case length > longestCode:
			symbol += int32(shortestRun + length - longestCode - 1)
		default:
			d.symbols[length] = append(d.symbols[length], symbol)
			symbol++
		}
	}
	clear(d.quick[:])
	code := uint64(0)
	for length := longestCode; length > 0; length-- {
		symbols := d.symbols[length]
		d.firstCode[length] = code
		if code+uint64(len(symbols)) > 1<<length {
			return errHuffman
		}
		for i := 0; length <= quickBits && i < len(symbols)<<(quickBits-length); i++ {
			entry := &d.quick[int(code)<<(quickBits-length)+i]
			entry.symbol, entry.length = symbols[i>>(quickBits-length)], int32(length)
		}
		code = (code + uint64(len(symbols))) / 2
	}
	return nil
}

func (d *huffmanDecoder) next(r *bitReader) (symbol int32, found bool) {
	ahead := r.peek()
	entry := d.quick[ahead>>(64-quickBits)]
	if entry.length > 0 {
		r.at += int(entry.length)
		return entry.symbol, true
	}
	for length := quickBits + 1; length <= longestCode; length++ {
		index := ahead>>(64-length) - d.firstCode[length]
		if index < uint64(len(d.symbols[length])) {
			r.at += length
			return d.symbols[length][index], true
		}
	}
	return 0, false
}
