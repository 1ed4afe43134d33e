package importop

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/internal/atomicfile"
)

// CheckDestination refuses a shoot's folder that exists and is not empty.
func CheckDestination(dir string) error {
	entries, err := os.ReadDir(dir)
	if _, linkErr := os.Readlink(filepath.Clean(dir)); linkErr != nil && (errors.Is(err, fs.ErrNotExist) || err == nil && len(entries) == 0) {
		return nil
	}
	return fmt.Errorf("cannot make the shoot %s: that exists already; choose another name", dir)
}

// Write makes the shoot beside dir and then renames it, so that a failure leaves nothing. The files are copied or,
// if link is set and the file system allows, hard-linked.
func (p *Plan) Write(ctx context.Context, dir string, link bool) error {
	if err := CheckDestination(dir); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp(filepath.Dir(filepath.Clean(dir)), ".import-")
	if err != nil {
		return fmt.Errorf("cannot make the shoot %s: %w", dir, err)
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	staged := filepath.Join(scratch, "shoot") // unlike scratch, it gets the usual permissions
	if err := os.Mkdir(staged, 0o777); err != nil {
		return err
	}
	if err := p.fill(ctx, staged, link); err != nil {
		return err
	}
	if info, err := os.Lstat(dir); err == nil && info.IsDir() {
		_ = os.Remove(dir) // only an empty one goes, and the renaming reports any other
	}
	return atomicfile.Rename(staged, filepath.Clean(dir))
}

func (p *Plan) fill(ctx context.Context, dir string, link bool) error {
	names := fileNames{of: map[string]string{}, taken: map[string]bool{capture.ManifestName: true}}
	channelFiles := p.nameSplitFiles(names)
	shoot := capture.Shoot{Dir: dir, Manifest: p.manifest(names, channelFiles)}
	if err := p.writeSplit(ctx, dir, channelFiles); err != nil {
		return err
	}
	bring := atomicfile.Copy
	if link {
		bring = atomicfile.Link
	}
	for path, name := range names.of {
		if err := ctx.Err(); err != nil {
			return err
		}
		target, err := filepath.EvalSymlinks(path)
		if err != nil {
			return err
		}
		if err := bring(target, shoot.Path(name)); err != nil {
			return err
		}
	}
	if err := shoot.Save(); err != nil {
		return err
	}
	_, err := capture.Open(dir)
	return err
}

func (p *Plan) manifest(names fileNames, channelFiles splitNames) capture.Manifest {
	m := p.options.Manifest
	if p.split != nil {
		m.Saturation = p.split.levels.saturation
	}
	for _, f := range p.Frames {
		entry := capture.Frame{Kind: f.Kind.Value, Filter: f.Filter.Value, Exposure: f.Exposure.Value}
		if p.split == nil {
			entry.File, entry.Page = names.add(f.Path), f.Page
		} else {
			entry.File = channelFiles[f.picture][f.channel]
		}
		if f.BlackLevel.known() && m.BlackLevel == nil {
			entry.BlackLevel = &f.BlackLevel.Value
		}
		if p.listsGains() {
			entry.Gain = f.Gain.Value
		}
		m.Frames = append(m.Frames, entry)
	}
	if plate := m.WhitePlate; plate != nil {
		copied := *plate
		copied.Spectrum = names.add(plate.Spectrum)
		m.WhitePlate = &copied
		m.WhitePlate.Reflectance = cmp.Or(capture.Reflectance(names.add(plate.Reflectance.File())), plate.Reflectance)
	}
	m.Charts = slices.Clone(m.Charts)
	for i, chart := range m.Charts {
		m.Charts[i].Reference = names.add(chart.Reference)
	}
	return m
}

// fileNames gives each path a name in the shoot that differs from the others by more than letter case.
type fileNames struct {
	of    map[string]string
	taken map[string]bool
}

func (n fileNames) add(path string) string {
	if path == "" || n.of[path] != "" {
		return n.of[path]
	}
	n.of[path] = n.reserve(strings.ToValidUTF8(strings.ReplaceAll(filepath.Base(path), `\`, "_"), "_"))
	return n.of[path]
}

// reserve returns a name like base that no other file has.
func (n fileNames) reserve(base string) string {
	name := base
	for i := 2; n.taken[strings.ToLower(name)]; i++ {
		name = fmt.Sprint(i, "_", base)
	}
	n.taken[strings.ToLower(name)] = true
	return name
}
