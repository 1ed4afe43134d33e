package daemon

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"maps"
	"mime"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"
)

const otherType = "application/octet-stream"

// mediaTypes are fixed here, because the system's table differs from one computer to the next.
var mediaTypes = map[string]string{
	".csv":  "text/csv",
	".html": "text/html",
	".json": "application/json",
	".png":  "image/png",
	".svg":  "image/svg+xml",
	".tif":  "image/tiff",
}

func exportTypes() []string { return append(slices.Collect(maps.Values(mediaTypes)), otherType) }

// fileRoute registers a download of the file that locate gives for the name in the path.
// Reports and plots are shown in the browser, under [documentPolicy].
func fileRoute(api huma.API, op huma.Operation, locate func(name string) (string, error)) {
	huma.Register(api, op, func(_ context.Context, in *named) (*huma.StreamResponse, error) {
		path, err := locate(in.Name)
		if err != nil {
			return nil, asHTTP(err)
		}
		// OpenInRoot follows no link out of the file's folder.
		file, err := os.OpenInRoot(filepath.Dir(path), filepath.Base(path))
		if err != nil {
			return nil, asHTTP(fmt.Errorf("%s: %w", filepath.Base(path), fs.ErrNotExist))
		}
		return &huma.StreamResponse{Body: func(ctx huma.Context) {
			defer file.Close()
			r, w := humago.Unwrap(ctx)
			disposition := "attachment"
			if extension := filepath.Ext(path); extension == ".html" || extension == ".svg" {
				disposition = "inline"
			}
			w.Header().Set("Content-Disposition", mime.FormatMediaType(disposition, map[string]string{"filename": filepath.Base(path)}))
			w.Header().Set("Content-Type", cmp.Or(mediaTypes[filepath.Ext(path)], otherType))
			w.Header().Set("Content-Security-Policy", documentPolicy)
			http.ServeContent(w, r, filepath.Base(path), time.Time{}, file)
		}}, nil
	})
}
