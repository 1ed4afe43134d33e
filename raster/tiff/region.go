package tiff

import "github.com/tristim/tristim/raster"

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
	part := resize(&s.bytes, (x1-x0)*pixelBytes)
	err := g.eachPiece(y0, y1, func(at piece) error {
		for i := range at.len {
			if err := p.readStored(part, g.offsets[at.block]+uint64((at.skip+i)*g.rowBytes+x0*pixelBytes)); err != nil {
				return err
			}
			e.toFloats(dst[(at.y-y0+i)*n:][:n], part)
		}
		return nil
	})
	p.interpret(dst, (y1-y0)*n)
	return err
}
