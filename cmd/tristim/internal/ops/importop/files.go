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
			if !seen[abs] && !p.excludes(f.path) {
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
	pictures, err := p.inspectAll(ctx, files, names)
	if err != nil {
		return err
	}
	pictures = p.skipPreviews(pictures, names)
	if len(pictures) == 0 {
		return errors.New("there are no frames among the files")
	}
	first := pictures[0]
	for _, pic := range pictures {
		if pic.width != first.width || pic.height != first.height {
			return fmt.Errorf("%s is %dx%d pixels, but %s is %dx%d: all frames of a shoot must have the same size (--exclude leaves a file out)",
				pic.path, pic.width, pic.height, first.path, first.width, first.height)
		}
		if err := p.add(pic, names); err != nil {
			return fmt.Errorf("%s: %w", pic.path, err)
		}
	}
	return nil
}

// inspectAll returns every page of the files. An ENVI cube comes once, though it has two files.
func (p *Plan) inspectAll(ctx context.Context, files []file, names *naming) (pictures []*picture, err error) {
	for _, f := range files {
		for page, pages := 0, 1; page < pages; page++ {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			pic, err := inspect(f.path, page, p.options)
			if err != nil {
				if page > 0 || !p.skip(f, names, err) {
					return nil, fmt.Errorf("%w (--exclude leaves a file out)", err)
				}
				break
			}
			pic.found, pages = f.found, pic.info.Pages
			if len(pictures)+pages-page > maxFrames {
				return nil, fmt.Errorf("%s: %w", f.path, errTooMany)
			}
			isSameCube := func(other *picture) bool { return filepath.Clean(other.data) == filepath.Clean(pic.data) }
			if pic.data == "" || !slices.ContainsFunc(pictures, isSameCube) && !p.excludes(pic.data) && !p.excludes(pic.header) {
				pictures = append(pictures, pic)
			}
		}
	}
	return pictures, nil
}

func (p *Plan) excludes(path string) bool {
	return slices.ContainsFunc(p.options.Exclude, func(wildcard string) bool { return isCalled(path, wildcard) })
}

var imageExtension = regexp.MustCompile(`(?i)\.(tiff?|png|jpe?g|p[gpn]m|bmp|exr|npy|fits?|fts|fz|raw|dng|nef|cr[23w]|arw|raf|orf|rw2|pef)(\.gz)?$`)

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
	if said, err := names.read(f.path); err != nil || said.kind.known() || said.filter.known() || picture.CheckLight() == nil {
		return false
	}
	p.Skipped = append(p.Skipped, f.path+": a colour picture")
	return true
}
