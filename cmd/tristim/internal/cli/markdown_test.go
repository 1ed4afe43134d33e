package cli

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

// repository is the root of the clone.
const repository = "../../../.."

// page is a Markdown file, by its path from the root of the clone.
type page struct{ path, text string }

func readPage(t *testing.T, path string) page {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(repository, path))
	expect.NoError(t, err)
	return page{path: path, text: strings.ReplaceAll(string(text), "\r\n", "\n")}
}

// readPages returns the README and every page in and below a folder.
func readPages(t *testing.T, folder string) []page {
	t.Helper()
	pages := []page{readPage(t, "README.md")}
	expect.NoError(t, fs.WalkDir(os.DirFS(repository), folder, func(path string, _ fs.DirEntry, err error) error {
		if err == nil && strings.HasSuffix(path, ".md") {
			pages = append(pages, readPage(t, path))
		}
		return err
	}))
	return pages
}

var fencedBlock = regexp.MustCompile("(?ms)^ *```(\\w*)\n(.*?)^ *```$")

// block is a fenced block of a page.
type block struct{ language, text string }

func (p page) blocks() (blocks []block) {
	for _, match := range fencedBlock.FindAllStringSubmatch(p.text, -1) {
		blocks = append(blocks, block{language: match[1], text: match[2]})
	}
	return blocks
}

// prose returns the page without its fenced blocks.
func (p page) prose() string { return fencedBlock.ReplaceAllString(p.text, "") }

// commands returns those of all the page's sh blocks.
func (p page) commands() (commands []shellCommand) {
	for _, b := range p.blocks() {
		if b.language == "sh" {
			commands = append(commands, parseShell(b.text)...)
		}
	}
	return commands
}

// shellCommand is a line of a shell script, without its quotes.
type shellCommand struct {
	words   []string
	comment string
}

func (c shellCommand) String() string { return strings.Join(c.words, " ") }

var (
	shellWord  = regexp.MustCompile(`#.*|(?:'[^']*'|"[^"]*"|[^\s'"])+`)
	quotedPart = regexp.MustCompile(`'([^']*)'|"([^"]*)"`)
)

// parseShell knows quotes, comments and continued lines, and nothing else of a shell.
func parseShell(script string) (commands []shellCommand) {
	for line := range strings.Lines(strings.ReplaceAll(script, "\\\n", " ")) {
		var command shellCommand
		for _, word := range shellWord.FindAllString(line, -1) {
			if strings.HasPrefix(word, "#") {
				command.comment = word
			} else {
				command.words = append(command.words, quotedPart.ReplaceAllString(word, "$1$2"))
			}
		}
		if len(command.words) > 0 {
			commands = append(commands, command)
		}
	}
	return commands
}
