package cli

import (
	"bufio"
	"errors"
	"flag"
	"image/jpeg"
	"image/png"
	"io"
	"math"
	"net/http"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/expect"
)

var updatePictures = flag.Bool("pictures", false, "replace the guide's pictures with those that its commands make")

// TestGuide follows the README and each page of the guide as a reader would, from the root of a clone.
//
// It runs every line of every sh block. One that is meant to fail says so in a comment: "# exits with 1".
// A text block holds lines that the last sh block before it must have printed.
// A picture whose title names a file is a copy of that file, which the page's commands must have made.
func TestGuide(t *testing.T) {
	pages := readPages(t, "docs/guide")
	expect.Equal(t, "found the guide", len(pages) > 1, true)
	for _, p := range pages {
		t.Run(path.Base(p.path), func(t *testing.T) {
			t.Parallel()
			r := newReader(t)
			printed := ""
			for _, b := range p.blocks() {
				switch b.language {
				case "sh":
					printed = ""
					for _, command := range parseShell(b.text) {
						printed += r.run(command)
					}
				case "text":
					checkPrinted(t, printed, b.text)
				default:
					t.Errorf("a block of %q would go unchecked: mark it as sh or text", b.language)
				}
			}
			r.checkPictures(p)
		})
	}
}

// reader types commands in a folder that holds what the guide needs of a clone.
type reader struct {
	t               *testing.T
	clone, home, at string
	// program is the test's own tristim, until a page installs one.
	program string
}

func newReader(t *testing.T) *reader {
	r := &reader{t: t, clone: t.TempDir(), home: t.TempDir(), program: "tristim"}
	r.at = r.clone
	expect.NoError(t, os.CopyFS(filepath.Join(r.clone, "docs", "guide"), os.DirFS(filepath.Join(repository, "docs", "guide"))))
	return r
}

// run returns all that a command printed.
func (r *reader) run(command shellCommand) string {
	r.t.Helper()
	words, line := command.words, command.String()
	switch {
	case words[0] == "tristim":
		return r.tristim(words[1:], command.comment)
	case strings.HasPrefix(line, "go run ./cmd/tristim ") && r.at == r.clone:
		return r.tristim(words[3:], command.comment)
	case line == "go install ./cmd/tristim" && r.at == r.clone:
		r.install(words)
	case strings.HasPrefix(line, "go test ") && r.at == r.clone:
		r.checkTestsExist(words)
	case words[0] == "cd" && len(words) == 2:
		r.at = filepath.Join(r.at, words[1])
		_, err := os.Stat(r.at)
		expect.NoError(r.t, err)
	default:
		r.t.Fatalf("cannot run %q in %s", line, r.at)
	}
	return ""
}

func (r *reader) install(words []string) {
	bin := r.t.TempDir()
	command := exec.CommandContext(r.t.Context(), words[0], words[1:]...)
	command.Dir = repository
	command.Env = append(os.Environ(), "GOBIN="+bin)
	if output, err := command.CombinedOutput(); err != nil {
		r.t.Fatalf("%s: %v\n%s", words, err, output)
	}
	r.program = filepath.Join(bin, "tristim")
}

// checkTestsExist stands in for go test, which would start this test again. What it names is run with the other tests.
func (r *reader) checkTestsExist(words []string) {
	folder := words[len(words)-1]
	if folder == "./..." {
		return
	}
	files, err := filepath.Glob(filepath.Join(repository, folder, "*_test.go"))
	expect.NoError(r.t, err)
	declaration := "func Test" + words[slices.Index(words, "-run")+1] + "("
	for _, file := range files {
		source, err := os.ReadFile(file)
		expect.NoError(r.t, err)
		if strings.Contains(string(source), declaration) {
			return
		}
	}
	r.t.Errorf("%s: %s has no %s", words, folder, declaration)
}

func (r *reader) tristim(args []string, comment string) string {
	r.t.Helper()
	command := exec.CommandContext(r.t.Context(), r.program, args...)
	command.Dir = r.at
	command.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "TRISTIM_") })
	command.Env = append(command.Env, "HOME="+r.home, "USERPROFILE="+r.home, "XDG_CONFIG_HOME="+r.home,
		"TRISTIM_SERVE_LISTEN=127.0.0.1:0", "GORACE=atexit_sleep_ms=0")
	if args[0] == "serve" {
		r.visitConsole(command)
		return ""
	}
	output, err := command.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); !exited {
		expect.NoError(r.t, err)
	}
	wantCode := exitSuccess
	if strings.Contains(comment, "exits with 1") {
		wantCode = exitFailure
	}
	if code := command.ProcessState.ExitCode(); code != wantCode {
		r.t.Fatalf("tristim %s exits with %d, want %d:\n%s", strings.Join(args, " "), code, wantCode, output)
	}
	return string(output)
}

var loggedAddress = regexp.MustCompile(`url=(http://127\.0\.0\.1:\d+)`)

// visitConsole starts the daemon, asks it for the console's page, and ends it.
func (r *reader) visitConsole(daemon *exec.Cmd) {
	log, err := daemon.StderrPipe()
	expect.NoError(r.t, err)
	expect.NoError(r.t, daemon.Start())
	defer func() {
		expect.NoError(r.t, daemon.Process.Kill())
		_ = daemon.Wait() // it reports the kill
	}()
	for lines := bufio.NewScanner(log); lines.Scan(); {
		address := loggedAddress.FindStringSubmatch(lines.Text())
		if address == nil {
			r.t.Log(lines.Text())
			continue
		}
		response, err := http.Get(address[1])
		expect.NoError(r.t, err)
		html, err := io.ReadAll(response.Body)
		expect.NoError(r.t, errors.Join(err, response.Body.Close()))
		expect.Equal(r.t, "the console's status", response.StatusCode, http.StatusOK)
		expect.Contains(r.t, string(html), "<title>tristim")
		return
	}
	r.t.Error("the daemon ended without listening")
}

// checkPrinted checks that each line shown was printed, in that order. A line "..." stands for what is left out.
func checkPrinted(t *testing.T, printed, shown string) {
	t.Helper()
	rest := strings.Split(printed, "\n")
	for line := range strings.Lines(shown) {
		if line = strings.TrimSpace(line); line == "" || line == "..." {
			continue
		}
		found := slices.IndexFunc(rest, func(got string) bool { return saysTheSame(got, line) })
		if found < 0 {
			t.Errorf("the page shows %q, but the commands print:\n%s", line, printed)
			return
		}
		rest = rest[found+1:]
	}
}

var decimalNumber = regexp.MustCompile(`[-+]?\d+(?:\.(\d+))?`)

// saysTheSame compares lines but for their spacing, and for the rounding in which processors differ:
// a decimal may be out by 2 in its last digit, and any number by 0.1 %. A line that ends in "..." is cut short.
func saysTheSame(got, want string) bool {
	words := func(line string) string {
		return strings.Join(strings.Fields(decimalNumber.ReplaceAllString(line, "#")), " ")
	}
	want, cutShort := strings.CutSuffix(want, " ...")
	if words(got) != words(want) && (!cutShort || !strings.HasPrefix(words(got), words(want))) {
		return false
	}
	gotNumbers := decimalNumber.FindAllString(got, -1)
	for i, match := range decimalNumber.FindAllStringSubmatch(want, -1) {
		wanted, _ := strconv.ParseFloat(match[0], 64) // the pattern allows only numbers
		found, _ := strconv.ParseFloat(gotNumbers[i], 64)
		tolerance := 0.001 * math.Abs(wanted)
		if decimals := len(match[1]); decimals > 0 {
			tolerance = max(tolerance, 2.5*math.Pow10(-decimals))
		}
		if math.Abs(found-wanted) > tolerance {
			return false
		}
	}
	return true
}

func (r *reader) checkPictures(p page) {
	for _, link := range markdownLink.FindAllStringSubmatch(p.prose(), -1) {
		if link[2] == "" {
			continue
		}
		made := filepath.Join(r.clone, link[2])
		if _, err := os.Stat(made); err != nil {
			r.t.Errorf("the picture %s is said to be %s, which the commands do not make", link[1], link[2])
		} else if *updatePictures {
			expect.NoError(r.t, copyPicture(made, filepath.Join(repository, path.Dir(p.path), link[1])))
		}
	}
}

// copyPicture turns a PNG into a JPEG if the new name asks for one, since a noisy picture is then a tenth of the size.
func copyPicture(from, to string) error {
	if filepath.Ext(to) != ".jpg" {
		return atomicfile.Copy(from, to)
	}
	file, err := os.Open(from)
	if err != nil {
		return err
	}
	defer file.Close()
	picture, err := png.Decode(file)
	if err != nil {
		return err
	}
	return atomicfile.Write(to, func(w io.Writer) error { return jpeg.Encode(w, picture, &jpeg.Options{Quality: 85}) })
}
