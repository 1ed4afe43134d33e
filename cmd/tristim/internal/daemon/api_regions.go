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

type diagramRequest struct {
	Observer int `query:"observer" enum:"2,10" default:"2" doc:"in degrees"`
}

// diagram is the outlines of a chromaticity diagram, in u'v'.
type diagram struct {
	Locus []colorimetry.UV `json:"locus" doc:"from 400 to 700 nm"`
	SRGB  []colorimetry.UV `json:"srgb,omitempty" doc:"its primaries, which are defined for the 2° observer alone"`
}

func (d *Daemon) addRegionRoutes(api huma.API) {
	folder := d.station.Folder
	route(api, operation(http.MethodGet, "/api/images/{name}/regions", "get-regions", "The regions that are stored with an image"),
		func(_ context.Context, in *named) (*regionop.Set, error) { return folder.Regions(in.Name) })
	route(api, operation(http.MethodPut, "/api/images/{name}/regions", "set-regions", "Replace an image's regions"),
		func(_ context.Context, in *regionsRequest) (*regionop.Set, error) {
			return &in.Body, d.queue.Between(func() error { return folder.SetRegions(in.Name, &in.Body) })
		})
	route(api, operation(http.MethodGet, "/api/images/{name}/measurements", "measure-regions", "Measure an image's regions"),
		d.measureRegions)
	table := operation(http.MethodGet, "/api/images/{name}/measurements.csv", "measure-regions-csv", "The same as a table")
	huma.Register(api, returning(table, "text/csv"), d.regionsTable)
	route(api, operation(http.MethodGet, "/api/chromaticity", "chromaticity", "The outlines of a chromaticity diagram"),
		func(_ context.Context, in *diagramRequest) (diagram, error) { return newDiagram(in.Observer), nil })
}

func (d *Daemon) measureRegions(ctx context.Context, in *named) (*regionop.Result, error) {
	return limited(ctx, d, func() (*regionop.Result, error) { return d.station.Folder.MeasureRegions(ctx, in.Name) })
}

func (d *Daemon) regionsTable(ctx context.Context, in *named) (*csvReply, error) {
	result, err := d.measureRegions(ctx, in)
	if err != nil {
		return nil, asHTTP(err)
	}
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(result.Table()); err != nil {
		return nil, asHTTP(err)
	}
	return &csvReply{
		ContentType: "text/csv; charset=utf-8",
		Disposition: mime.FormatMediaType("attachment", map[string]string{"filename": in.Name + "-regions.csv"}),
		Body:        text.Bytes(),
	}, nil
}

func newDiagram(degrees int) (d diagram) {
	observer := colorimetry.CIE1931
	if degrees == 10 {
		observer = colorimetry.CIE1964
	}
	for _, nm := range colorimetry.Grid(400, 700, 5) {
		d.Locus = append(d.Locus, observer.At(nm).UV())
	}
	if observer == colorimetry.CIE1931 {
		for _, primary := range []colorimetry.XYZ{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}} {
			d.SRGB = append(d.SRGB, colorimetry.SRGB().ToXYZ().Apply(primary).UV())
		}
	}
	return d
}
