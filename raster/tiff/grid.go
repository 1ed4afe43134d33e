package tiff

import (
	"errors"
	"fmt"
	"math"

	"github.com/tristim/tristim/raster"
)

// grid is how a page is cut into blocks, which are strips or tiles. Blocks are numbered across, then down,
// then by plane.
type grid struct {
	width, height        int // of a block, in pixels
	samples              int // in a pixel of a block
	rowBytes             int // in a row of a block
	across, down, planes int
	imageHeight          int
	offsets, counts      []uint64
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func parseGrid(dir *directory, shape raster.Shape, e encoding) (grid, error) {
	g := grid{
		width: shape.Width, height: min(dir.integer(tagRowsPerStrip, shape.Height), shape.Height),
		samples: shape.Channels, planes: 1, imageHeight: shape.Height,
	}
	if dir.has(tagTileWidth) {
		g.width, g.height = dir.integer(tagTileWidth, 0), dir.integer(tagTileHeight, 0)
	}
	if g.width < 1 || g.height < 1 || g.width > raster.MaxSide || g.height > raster.MaxSide {
		return g, damaged(fmt.Sprintf("its strips or tiles measure %dx%d", g.width, g.height))
	}
	if dir.integer(tagPlanar, planarChunky) == planarSeparate {
		g.samples, g.planes = 1, shape.Channels
	}
	g.rowBytes = ceilDiv(g.width*g.samples*e.bits, 8)
	g.across, g.down = ceilDiv(shape.Width, g.width), ceilDiv(shape.Height, g.height)
	if err := g.locateBlocks(dir, e); err != nil {
		return g, err
	}
	return g, g.checkExtents(dir.file, e)
}

func (g *grid) locateBlocks(dir *directory, e encoding) error {
	offsets, counts := tagStripOffsets, tagStripByteCounts
	if dir.has(tagTileOffsets) {
		offsets, counts = tagTileOffsets, tagTileByteCounts
	}
	blocks := int(min(int64(g.across)*int64(g.down)*int64(g.planes), math.MaxInt32))
	g.offsets, g.counts = dir.integers(offsets, blocks), dir.integers(counts, blocks)
	if !dir.has(counts) && e.compression == compressionNone {
		for block := range g.offsets {
			g.counts = append(g.counts, g.decodedSize(block))
		}
	}
	if len(g.offsets) != blocks || len(g.counts) != blocks {
		return damaged(fmt.Sprintf("it locates %d of its %d strips or tiles", min(len(g.offsets), len(g.counts)), blocks))
	}
	return nil
}

// checkExtents makes sure that every block lies in the file, and could hold its pixels. Blocks that share
// their bytes are refused, since a small file could then take any time and memory.
func (g *grid) checkExtents(file *Reader, e encoding) error {
	var stored uint64
	for block, offset := range g.offsets {
		size := g.decodedSize(block)
		switch {
		case !file.holds(offset, g.counts[block]):
			return errTruncated
		case offset == 0 || size > g.counts[block]*e.maxExpansion():
			return damaged(fmt.Sprintf("strip or tile %d is too short for its pixels", block))
		case size > math.MaxInt:
			return errors.New("a strip or tile is too large for this computer")
		}
		if stored += g.counts[block]; stored > file.size {
			return damaged("its strips or tiles overlap")
		}
	}
	return nil
}

// decodedSize is the number of bytes in those rows of a block that lie in the image.
func (g *grid) decodedSize(block int) uint64 {
	top := block / g.across % g.down * g.height
	return uint64(min(g.height, g.imageHeight-top)) * uint64(g.rowBytes)
}

// piece is the part of one block that lies in a band of rows.
type piece struct {
	block     int
	plane     int
	x, y      int // of its first pixel in the image
	skip, len int // rows of the block above it, and in it
}

// eachPiece visits the pieces that make up rows y0 to y1-1.
func (g *grid) eachPiece(y0, y1 int, visit func(piece) error) error {
	for y := y0; y < y1; {
		down, skip := y/g.height, y%g.height
		rows := min(g.height-skip, y1-y)
		for plane := range g.planes {
			for across := range g.across {
				block := (plane*g.down+down)*g.across + across
				if err := visit(piece{block, plane, across * g.width, y, skip, rows}); err != nil {
					return err
				}
			}
		}
		y += rows
	}
	return nil
}

// joinStrips makes one strip of each plane if its uncompressed strips follow one another in the file,
// so that any band is a single read.
func (g *grid) joinStrips() {
	if g.across != 1 {
		return
	}
	var offsets, counts []uint64
	for block, offset := range g.offsets {
		plane := block / g.down
		if plane == len(offsets) {
			offsets, counts = append(offsets, offset), append(counts, 0)
		}
		if offset != offsets[plane]+counts[plane] {
			return
		}
		counts[plane] += g.decodedSize(block)
	}
	g.offsets, g.counts, g.height, g.down = offsets, counts, g.imageHeight, 1
}
