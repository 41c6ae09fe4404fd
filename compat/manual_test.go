package compat

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	fenced       = regexp.MustCompile("(?ms)^```.*?^```")
	link         = regexp.MustCompile(`\]\(([^)#]*)#?([^)]*)\)`)
	heading      = regexp.MustCompile(`(?m)^#+ (.*)`)
	notInAnchors = regexp.MustCompile(`[^\w -]`)
	goDoc        = regexp.MustCompile("`go (doc [^`]+)`")
)

func manualPages() []string {
	docs, _ := filepath.Glob("../docs/*.md")
	return append(docs, "../README.md")
}

func prose(t *testing.T, page string) string { return fenced.ReplaceAllString(readFile(t, page), "") }

func anchorsOf(t *testing.T, page string) (anchors []string) {
	for _, match := range heading.FindAllStringSubmatch(prose(t, page), -1) {
		anchors = append(anchors, strings.ReplaceAll(notInAnchors.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-"))
	}
	return anchors
}

func TestLinksInTheManualResolve(t *testing.T) {
	for _, page := range append(manualPages(), "../CONTRIBUTING.md") {
		for _, match := range link.FindAllStringSubmatch(prose(t, page), -1) {
			file, anchor, target := match[1], match[2], page
			if strings.Contains(file, "://") {
				continue
			}
			if file != "" {
				target = filepath.Join(filepath.Dir(page), file)
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if anchor != "" && !slices.Contains(anchorsOf(t, target), anchor) {
				t.Errorf("%s: %s has no heading for #%s", page, target, anchor)
			}
		}
	}
}

func TestTheManualsGoDocCommandsWork(t *testing.T) {
	for _, page := range manualPages() {
		for _, match := range goDoc.FindAllStringSubmatch(prose(t, page), -1) {
			command := exec.Command("go", strings.Fields(match[1])...)
			command.Dir = ".."
			if out, err := command.CombinedOutput(); err != nil {
				t.Errorf("%s: %s: %v\n%s", page, match[0], err, out)
			}
		}
	}
}

func TestTheManualStaysShort(t *testing.T) {
	const limit = 12000
	words := 0
	for _, page := range manualPages() {
		words += len(strings.Fields(readFile(t, page)))
	}
	if words > limit {
		t.Errorf("it has %d words, and may have %d: move rare cases to doc comments", words, limit)
	}
}
