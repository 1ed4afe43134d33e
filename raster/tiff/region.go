package tiff

import "github.com/tristim/tristim/raster"

// Up to this many bytes a row, reading what lies between a region's rows costs less than a system call for each.
const maxBridgedRow = 10 << 10

// ReadRegion implements [raster.RegionReader]. Only plain strips of whole bytes are read in part.
func (p *Page) ReadRegion(region raster.Region, dst []float32) error {
	g, e := &p.grid, &p.encoding
	if err := region.Check(p.stored.Width, p.stored.Height); err != nil {
		return err
	}
	if g.width != p.stored.Width || g.planes != 1 || e.bits%8 != 0 || e.compression != compressionNone || p.palette != nil {
		return raster.CutFromRows(p, region, dst)
	}
	s := scratchPool.Get().(*scratch)
	defer scratchPool.Put(s)
	x0, y0, x1, y1 := region.Edges()
	pixelBytes, n := p.stored.Channels*e.bits/8, (x1-x0)*p.stored.Channels
	rowsAtOnce := 1
	if g.rowBytes <= maxBridgedRow {
		rowsAtOnce = readBytes / g.rowBytes
	}
	partBytes := (x1 - x0) * pixelBytes
	err := g.eachPiece(y0, y1, func(at piece) error {
		for first := 0; first < at.len; first += rowsAtOnce {
			rows := min(rowsAtOnce, at.len-first)
			stored := resize(&s.bytes, (rows-1)*g.rowBytes+partBytes)
			if err := p.readStored(stored, g.offsets[at.block]+uint64((at.skip+first)*g.rowBytes+x0*pixelBytes)); err != nil {
				return err
			}
			for i := range rows {
				e.toFloats(dst[(at.y-y0+first+i)*n:][:n], stored[i*g.rowBytes:][:partBytes])
			}
		}
		return nil
	})
	p.interpret(dst, (y1-y0)*n)
	return err
}
