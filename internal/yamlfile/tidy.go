package yamlfile

import (
	"regexp"
	"strings"
)

var (
	quotedPath = regexp.MustCompile(`(?i)\b((?:file|spectrum|reference|data|port|tls_cert|tls_key) *: +)"([^"'\n]*)"`)
	// meantEscape matches the escapes that a YAML writer puts in a path.
	meantEscape = regexp.MustCompile(`\\(\\|u[0-9A-F]{4}|U[0-9A-F]{8})`)
	leadingTabs = regexp.MustCompile(`(?m)^\t+`)
	spaceIndent = regexp.MustCompile(`(?m)^\t* +[^#\s]`)
)

// Tidy mends what editors and habit put into YAML that has only one reading: no-break spaces, indentation that is all
// tabs, and a Windows path in double quotes, whose backslashes would be escapes.
func Tidy(text string) string {
	text = strings.ReplaceAll(text, "\u00a0", " ")
	if !spaceIndent.MatchString(text) {
		text = leadingTabs.ReplaceAllStringFunc(text, func(tabs string) string { return strings.Repeat("  ", len(tabs)) })
	}
	return quotedPath.ReplaceAllStringFunc(text, func(pair string) string {
		if !strings.Contains(meantEscape.ReplaceAllString(pair, ""), `\`) {
			return pair
		}
		return quotedPath.ReplaceAllString(pair, "$1'$2'")
	})
}
