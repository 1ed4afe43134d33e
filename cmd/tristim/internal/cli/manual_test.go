package cli

import (
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

var (
	markdownLink    = regexp.MustCompile(`\]\(([^) ]+)(?: "([^"]*)")?\)`)
	markdownHeading = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor     = regexp.MustCompile(`[^\pL\pN _-]`)
)

// anchors returns those that GitHub makes of the page's headings.
func (p page) anchors() (anchors []string) {
	for _, heading := range markdownHeading.FindAllStringSubmatch(p.prose(), -1) {
		anchor := notInAnchor.ReplaceAllString(strings.ToLower(heading[1]), "")
		anchors = append(anchors, strings.ReplaceAll(anchor, " ", "-"))
	}
	return anchors
}

func TestManualLinksLeadSomewhereAndReachEveryPage(t *testing.T) {
	pages := readPages(t, "docs")
	reached := map[string]bool{"README.md": true}
	for _, p := range pages {
		for _, link := range markdownLink.FindAllStringSubmatch(p.prose(), -1) {
			if strings.Contains(link[1], "://") {
				continue
			}
			file, anchor, _ := strings.Cut(link[1], "#")
			target := p.path
			if file != "" {
				target = path.Join(path.Dir(p.path), file)
			}
			reached[target] = reached[target] || p.path == "README.md"
			if _, err := os.Stat(filepath.Join(repository, target)); err != nil {
				t.Errorf("%s links to %s, which does not exist", p.path, link[1])
			} else if anchor != "" && !slices.Contains(readPage(t, target).anchors(), anchor) {
				t.Errorf("%s links to %s, which has no such heading", p.path, link[1])
			}
		}
	}
	for _, p := range pages {
		if !reached[p.path] {
			t.Errorf("the README does not link to %s", p.path)
		}
	}
}

// Most commands of the reference pages need a rig or the reader's own files, so they are parsed and not run.
func TestManualCommandsAreAccepted(t *testing.T) {
	checked := 0
	for _, p := range readPages(t, "docs") {
		for _, command := range p.commands() {
			if command.words[0] != "tristim" {
				continue
			}
			checked++
			if _, err := parseCommandLine(command); err != nil {
				t.Errorf("%s: %s: %v", p.path, command, err)
			}
		}
	}
	expect.Equal(t, "found commands", checked > 0, true)
}
