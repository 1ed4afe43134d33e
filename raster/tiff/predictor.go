package tiff

// undoPredictor restores a row of pixels of the given number of samples, leaving it in the file's byte order.
func (e *encoding) undoPredictor(row []byte, samples int, s *scratch) {
	switch e.predictor {
	case predictorHorizontal:
		e.sumSamples(row, samples*e.bits/8)
	case predictorFloat:
		sumBytes(row, samples)
		planes := resize(&s.bytes, len(row))
		copy(planes, row)
		e.interleaveBytes(row, planes)
	}
}

// sumSamples adds to each sample the one that is step bytes before it.
func (e *encoding) sumSamples(row []byte, step int) {
	order := e.order()
	switch e.bits {
	case 8:
		sumBytes(row, step)
	case 16:
		for i := step; i < len(row); i += 2 {
			order.PutUint16(row[i:], order.Uint16(row[i:])+order.Uint16(row[i-step:]))
		}
	case 32:
		for i := step; i < len(row); i += 4 {
			order.PutUint32(row[i:], order.Uint32(row[i:])+order.Uint32(row[i-step:]))
		}
	case 64:
		for i := step; i < len(row); i += 8 {
			order.PutUint64(row[i:], order.Uint64(row[i:])+order.Uint64(row[i-step:]))
		}
	}
}

func sumBytes(row []byte, step int) {
	for i := step; i < len(row); i++ {
		row[i] += row[i-step]
	}
}

// interleaveBytes rebuilds floats from planes, which holds all their highest bytes, then all the next, and so on.
func (e *encoding) interleaveBytes(row, planes []byte) {
	size := e.bits / 8
	n := len(row) / size
	for plane := range size {
		position := size - 1 - plane
		if e.bigEndian {
			position = plane
		}
		for i, b := range planes[plane*n:][:n] {
			row[i*size+position] = b
		}
	}
}
