package importop

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/imagefile"
)

// maxFrames limits the files that are looked at, and the frames in them.
const maxFrames = 4096

var errTooMany = fmt.Errorf("there are more than %d files or frames, which is the limit: name those of one shoot", maxFrames)

// file is a file that may hold frames. It is found if it was not named itself, but lies in a folder that was.
type file struct {
	path  string
	found bool
}

// list returns the files in the order given, and those of a folder in the order of their names.
func (p *Plan) list(paths []string) (files []file, err error) {
	seen := map[string]bool{}
	for _, path := range paths {
		inside, err := filesIn(path)
		if err != nil {
			return nil, err
		}
		for _, f := range inside {
			abs, err := filepath.Abs(f.path)
			if err != nil {
				return nil, err
			}
			if !seen[abs] && !slices.ContainsFunc(p.options.Exclude, func(wildcard string) bool { return isCalled(f.path, wildcard) }) {
				seen[abs], files = true, append(files, f)
			}
		}
		if len(files) > maxFrames {
			return nil, errTooMany
		}
	}
	return files, nil
}

// filesIn passes over hidden files and folders, and over folders within that are shoots already.
func filesIn(root string) (files []file, err error) {
	if info, err := os.Stat(root); err != nil || !info.IsDir() {
		return []file{{path: root}}, nil //nolint:nilerr // reading the file reports it better
	}
	err = fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		path, hidden := filepath.Join(root, name), strings.HasPrefix(entry.Name(), ".")
		if entry.IsDir() {
			if _, err := os.Stat(filepath.Join(path, capture.ManifestName)); hidden || err == nil {
				return fs.SkipDir
			}
		} else if !hidden {
			files = append(files, file{path: path, found: true})
		}
		if len(files) > maxFrames {
			return errTooMany
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", root, err)
	}
	slices.SortFunc(files, func(a, b file) int { return cmp.Compare(sortKey(a.path), sortKey(b.path)) })
	return files, nil
}

var digits = regexp.MustCompile(`\d+`)

// sortKey puts frame9 before frame10.
func sortKey(name string) string {
	return digits.ReplaceAllStringFunc(strings.ToLower(name), func(number string) string { return fmt.Sprintf("%020s", number) })
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// isCalled reports whether a wildcard matches a file's path, or its name with or without the extension.
func isCalled(path, wildcard string) bool {
	return slices.ContainsFunc([]string{path, filepath.Base(path), stem(path)}, func(name string) bool {
		matched, _ := filepath.Match(strings.ToLower(wildcard), strings.ToLower(name)) // a malformed one can still be a name
		return matched || strings.EqualFold(name, wildcard)
	})
}

// read adds the frames of every file, which must all be of one size.
func (p *Plan) read(ctx context.Context, files []file) error {
	names := newNaming(files, p.options)
	var size raster.Shape
	for _, f := range files {
		for page, pages := 0, 1; page < pages; page++ {
			if err := ctx.Err(); err != nil {
				return err
			}
			info, shape, err := inspect(f.path, page)
			if err != nil {
				if page > 0 || !p.skip(f, names, err) {
					return fmt.Errorf("%w (--exclude leaves a file out)", err)
				}
				break
			}
			pages = info.Pages
			if len(p.Frames)+pages-page > maxFrames {
				return fmt.Errorf("%s: %w", f.path, errTooMany)
			}
			size = cmp.Or(size, shape)
			if shape != size {
				return fmt.Errorf("%s is %dx%d pixels, but %s is %dx%d: all frames of a shoot must have the same size (--exclude leaves a file out)",
					f.path, shape.Width, shape.Height, p.Frames[0].Path, size.Width, size.Height)
			}
			if err := p.add(f.path, page, info, names); err != nil {
				return fmt.Errorf("%s: %w", f.path, err)
			}
		}
	}
	if len(p.Frames) == 0 {
		return errors.New("there are no monochrome frames among the files")
	}
	if plate := p.options.Manifest.WhitePlate; plate != nil {
		if err := plate.Region.Check(size.Width, size.Height); err != nil {
			return fmt.Errorf("--plate: %w", err)
		}
	}
	return nil
}

func inspect(path string, page int) (imagefile.Info, raster.Shape, error) {
	frame, err := imagefile.OpenFramePage(path, page)
	if err != nil {
		return imagefile.Info{}, raster.Shape{}, err
	}
	defer frame.Close()
	return frame.Info(), frame.Shape(), nil
}

var imageExtension = regexp.MustCompile(`(?i)\.(tiff?|png|jpe?g|p[gpn]m|exr|npy|fits?|fts|fz|raw|dng|nef|cr[23w]|arw|raf|orf|rw2|pef)(\.gz)?$`)

// skip notes a file in a folder that could not be read as a frame, if nothing suggests that it is meant as one.
func (p *Plan) skip(f file, names *naming, cause error) bool {
	if !f.found {
		return false
	}
	if !imageExtension.MatchString(f.path) {
		info, err := os.Stat(f.path)
		if errors.Is(cause, imagefile.ErrUnknownFormat) || err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
			p.Skipped = append(p.Skipped, f.path+": not an image")
			return true
		}
	}
	picture, err := imagefile.Open(f.path)
	if err != nil {
		return false
	}
	defer picture.Close()
	if said, err := names.read(f.path); err != nil || said.kind.known() || said.filter.known() {
		return false
	}
	p.Skipped = append(p.Skipped, f.path+": a colour picture")
	return true
}
