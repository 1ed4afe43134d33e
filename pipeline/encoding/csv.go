package encoding

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
)

// maxCSVLines keeps a file to about 200 MB.
const maxCSVLines = 4_000_000

// csvTable is a region of an XYZ image on its way to text.
type csvTable struct {
	img     *xyzimage.Image
	region  raster.Region
	columns string
	convert conversion
}

func writeCSV(ctx context.Context, path string, img *xyzimage.Image, options Options) (Report, error) {
	shape, c := img.Shape(), codecs[string(options.Space)]
	t := csvTable{
		img:     img,
		region:  raster.Region{0, 0, shape.Width, shape.Height},
		columns: strings.Join(c.channels[:], ","),
		convert: unchanged,
	}
	if c.encoder != nil {
		t.convert = c.encoder(uniform(1), img.Metadata.White)
	}
	if options.Space == XYY {
		t.columns = "chromaticity_x,chromaticity_y,Y" // x and y are the pixel's place
	}
	if options.Region != nil {
		t.region = *options.Region
	}
	if err := t.check(options.Grid); err != nil {
		return Report{}, fmt.Errorf("cannot write %s: %w", path, err)
	}
	return Report{}, atomicfile.Write(path, func(file io.Writer) error {
		w := bufio.NewWriter(file) // it keeps its first error for Flush
		var err error
		if options.Grid == [2]int{} {
			err = t.writePixels(ctx, w)
		} else {
			err = t.writeMeans(ctx, w, options.Grid[0], options.Grid[1])
		}
		if err != nil {
			return err
		}
		return w.Flush()
	})
}

func (t csvTable) check(grid [2]int) error {
	if err := t.region.Check(t.img.Shape().Width, t.img.Shape().Height); err != nil {
		return err
	}
	width, height := t.region[2], t.region[3]
	if grid[0] > height || grid[1] > width {
		return fmt.Errorf("a grid of %d rows and %d columns is finer than the %d rows and %d columns of pixels", grid[0], grid[1], height, width)
	}
	lines := width * height
	if grid != [2]int{} {
		lines = grid[0] * grid[1]
	}
	if lines > maxCSVLines {
		return fmt.Errorf("it would have %d lines, and the limit is %d: choose a part with --region, take means with --grid, or export as npy",
			lines, maxCSVLines)
	}
	return nil
}

var flagNames = [...]string{raster.Clipped: "clipped", raster.Outside: "outside", raster.Clipped | raster.Outside: "clipped outside"}

func (t csvTable) writePixels(ctx context.Context, w *bufio.Writer) error {
	fmt.Fprintf(w, "x,y,%s,flags\n", t.columns)
	x0, y0, x1, y1 := t.region.Edges()
	row := make([]float32, 3*(x1-x0))
	for y := y0; y < y1; y++ {
		if err := t.readRow(ctx, y, row); err != nil {
			return err
		}
		t.convert(row)
		for x := x0; x < x1; x++ {
			line := appendSamples(fmt.Appendf(w.AvailableBuffer(), "%d,%d", x, y), row[3*(x-x0):][:3])
			line = append(append(line, ','), flagNames[t.img.Mask.At(x, y)&(raster.Clipped|raster.Outside)]...)
			if _, err := w.Write(append(line, '\n')); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t csvTable) readRow(ctx context.Context, y int, dst []float32) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return raster.ReadRegion(t.img.Source, raster.Region{t.region[0], y, t.region[2], 1}, dst)
}

func appendSamples(line []byte, samples []float32) []byte {
	for _, v := range samples {
		line = strconv.AppendFloat(append(line, ','), float64(v), 'g', -1, 32)
	}
	return line
}

// cell is a part of the grid, with the sum of its pixels that are finite and not flagged.
type cell struct {
	region raster.Region
	sum    [3]float64
	pixels int
}

// writeMeans takes the means in XYZ, and then converts them.
func (t csvTable) writeMeans(ctx context.Context, w *bufio.Writer, rows, columns int) error {
	cells := make([]cell, rows*columns)
	for i := range cells {
		x, width := share(t.region[2], i%columns, columns)
		y, height := share(t.region[3], i/columns, rows)
		cells[i].region = raster.Region{t.region[0] + x, t.region[1] + y, width, height}
	}
	if err := parallel.Each(ctx, rows, func(row int) error { return t.sum(ctx, cells[row*columns:][:columns]) }); err != nil {
		return err
	}
	fmt.Fprintf(w, "row,column,left,top,width,height,pixels,%s\n", t.columns)
	for i, c := range cells {
		r, n := c.region, float64(c.pixels)
		mean := []float32{float32(c.sum[0] / n), float32(c.sum[1] / n), float32(c.sum[2] / n)}
		t.convert(mean)
		fmt.Fprintf(w, "%d,%d,%d,%d,%d,%d,%d%s\n", i/columns+1, i%columns+1, r[0], r[1], r[2], r[3], c.pixels, appendSamples(nil, mean))
	}
	return nil
}

// share returns the start and the size of part i of a length that is cut into n.
func share(length, i, n int) (start, size int) {
	start = i * length / n
	return start, (i+1)*length/n - start
}

// sum fills one row of cells.
func (t csvTable) sum(ctx context.Context, cells []cell) error {
	row, flags := make([]float32, 3*t.region[2]), make([]raster.Flags, t.img.Shape().Width)
	_, y0, _, y1 := cells[0].region.Edges()
	for y := y0; y < y1; y++ {
		if err := t.readRow(ctx, y, row); err != nil {
			return err
		}
		t.img.Mask.Row(y, flags)
		for i := range cells {
			c := &cells[i]
			for x := c.region[0]; x < c.region[0]+c.region[2]; x++ {
				if flags[x] == 0 {
					c.add(row[3*(x-t.region[0]):])
				}
			}
		}
	}
	return nil
}

func (c *cell) add(pixel []float32) {
	x, y, z := float64(pixel[0]), float64(pixel[1]), float64(pixel[2])
	if total := x + y + z; !math.IsNaN(total) && !math.IsInf(total, 0) {
		c.sum, c.pixels = [3]float64{c.sum[0] + x, c.sum[1] + y, c.sum[2] + z}, c.pixels+1
	}
}
