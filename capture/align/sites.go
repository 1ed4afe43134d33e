package align

import "math"

// interest rates each sample of an overview as the centre of a tile: by the
// edges around it, and the more if they run in several directions.
func interest(edges *edgeMap) *plane {
	type tensor struct{ strength, cos, sin float32 }
	width := edges.width
	tensors := make([]tensor, len(edges.directions))
	for i, d := range edges.directions {
		tensors[i] = tensor{strength: float32(math.Sqrt(float64(d.strength()))), cos: d.cos, sin: d.sin}
	}
	rating := new(plane)
	rating.reset(0, 0, width, edges.height)
	clear(rating.pix)
	columns := make([]tensor, width)
	sum := func(a, b, c tensor) tensor {
		return tensor{strength: a.strength + b.strength + c.strength, cos: a.cos + b.cos + c.cos, sin: a.sin + b.sin + c.sin}
	}
	for y := 1; y < edges.height-1; y++ {
		for x := range columns {
			columns[x] = sum(tensors[(y-1)*width+x], tensors[y*width+x], tensors[(y+1)*width+x])
		}
		row := rating.row(y)
		for x := 1; x < width-1; x++ {
			t := sum(columns[x-1], columns[x], columns[x+1])
			row[x] = t.strength - float32(math.Sqrt(float64(t.cos*t.cos+t.sin*t.sin)))/2
		}
	}
	return rating
}

// chooseSites cuts the overview into about count cells and returns the best
// place in each for a tile that covers side x side of its samples. Neighbouring
// tiles overlap by half at most.
func chooseSites(rating *plane, count int, side float64) []complex128 {
	border := max(2, int(side/4))
	width, height := rating.width-2*border, rating.height-2*border
	if width <= 0 || height <= 0 {
		return nil
	}
	pitch := max(math.Sqrt(float64(width*height)/float64(count)), side*2/3)
	columns, rows := max(1, round(float64(width)/pitch)), max(1, round(float64(height)/pitch))
	inset := int(side / 4)
	var sites []complex128
	for row := range rows {
		for column := range columns {
			var site complex128
			var best float32
			for y := border + row*height/rows + inset; y < border+(row+1)*height/rows-inset; y++ {
				for x := border + column*width/columns + inset; x < border+(column+1)*width/columns-inset; x++ {
					if v := rating.pix[y*rating.width+x]; v > best {
						site, best = point(x, y), v
					}
				}
			}
			if best > 0 {
				sites = append(sites, site)
			}
		}
	}
	return sites
}
