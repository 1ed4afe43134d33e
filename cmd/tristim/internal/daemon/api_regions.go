package daemon

import (
	"bytes"
	"context"
	"encoding/csv"
	"mime"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/tristim/tristim/cmd/tristim/internal/ops/regionop"
	"github.com/tristim/tristim/colorimetry"
)

type regionsRequest struct {
	Name string `path:"name"`
	Body regionop.Set
}

type csvReply struct {
	ContentType string `header:"Content-Type"`
	Disposition string `header:"Content-Disposition"`
	Body        []byte
}

// diagram is the outlines of a chromaticity diagram, in u'v'.
type diagram struct {
	Locus []colorimetry.UV `json:"locus" doc:"of the 2° observer, from 400 to 700 nm"`
	SRGB  []colorimetry.UV `json:"srgb"`
}

func (d *Daemon) addRegionRoutes(api huma.API) {
	folder := d.station.Folder
	measure := func(ctx context.Context, in *named) (*regionop.Result, error) {
		return limited(ctx, d, func() (*regionop.Result, error) { return folder.MeasureRegions(ctx, in.Name) })
	}
	route(api, operation(http.MethodGet, "/api/images/{name}/regions", "get-regions", "The regions that are stored with an image"),
		func(_ context.Context, in *named) (*regionop.Set, error) { return folder.Regions(in.Name) })
	route(api, operation(http.MethodPut, "/api/images/{name}/regions", "set-regions", "Replace an image's regions"),
		func(_ context.Context, in *regionsRequest) (*regionop.Set, error) {
			return &in.Body, d.queue.Between(func() error { return folder.SetRegions(in.Name, &in.Body) })
		})
	route(api, operation(http.MethodGet, "/api/images/{name}/measurements", "measure-regions", "Measure an image's regions"), measure)
	table := operation(http.MethodGet, "/api/images/{name}/measurements.csv", "measure-regions-csv", "The same as a table")
	huma.Register(api, returning(table, "text/csv"), func(ctx context.Context, in *named) (*csvReply, error) {
		result, err := measure(ctx, in)
		if err != nil {
			return nil, asHTTP(err)
		}
		var text bytes.Buffer
		err = csv.NewWriter(&text).WriteAll(result.Table())
		disposition := mime.FormatMediaType("attachment", map[string]string{"filename": in.Name + "-regions.csv"})
		return &csvReply{ContentType: "text/csv; charset=utf-8", Disposition: disposition, Body: text.Bytes()}, asHTTP(err)
	})
	route(api, operation(http.MethodGet, "/api/chromaticity", "chromaticity", "The outlines of a chromaticity diagram"),
		func(context.Context, *nothing) (diagram, error) { return newDiagram(), nil })
}

func newDiagram() (d diagram) {
	for _, nm := range colorimetry.Grid(400, 700, 5) {
		d.Locus = append(d.Locus, colorimetry.CIE1931.At(nm).UV())
	}
	for _, primary := range []colorimetry.XYZ{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}} {
		d.SRGB = append(d.SRGB, colorimetry.SRGB().ToXYZ().Apply(primary).UV())
	}
	return d
}
