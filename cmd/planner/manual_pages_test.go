package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"cutplan/internal/importer"
)

// manualPage is a Markdown page, taken apart.
type manualPage struct {
	path     string
	examples []manualExample
	// prose is the text outside fenced blocks.
	prose string
}

// manualExample is one command, or one block of SQL.
type manualExample struct {
	line  int
	text  string
	isSQL bool
}

func manualPages(t *testing.T) []manualPage {
	docs, err := filepath.Glob("../../docs/*.md")
	mustSucceed(t, err)
	top, err := filepath.Glob("../../*.md")
	mustSucceed(t, err)
	var pages []manualPage
	for _, path := range append(top, docs...) {
		pages = append(pages, readManualPage(t, path))
	}
	if len(pages) == 0 {
		t.Fatal("the manual was not found")
	}
	return pages
}

func readManualPage(t *testing.T, path string) manualPage {
	text, err := os.ReadFile(path)
	mustSucceed(t, err)
	page := manualPage{path: path}
	lines := strings.Split(strings.ReplaceAll(string(text), "\r\n", "\n"), "\n")
	for at := 0; at < len(lines); at++ {
		indent, language, opens := strings.Cut(lines[at], "```")
		if !opens || strings.TrimSpace(indent) != "" {
			page.prose += lines[at] + "\n"
			continue
		}
		first := at + 2
		var block []string
		for at++; at < len(lines) && strings.TrimSpace(lines[at]) != "```"; at++ {
			block = append(block, strings.TrimPrefix(lines[at], indent))
		}
		switch language {
		case "sql":
			page.examples = append(page.examples, manualExample{first, strings.Join(block, "\n"), true})
		case "console":
			page.examples = append(page.examples, consoleCommands(block, first)...)
		}
	}
	return page
}

var (
	hereDocument   = regexp.MustCompile(`<<-? *['"]?(\w+)`)
	balancedQuotes = regexp.MustCompile(`^(?:[^"'\\#]|\\(?s:.)|#.*|"(?:[^"\\]|\\(?s:.))*"|'[^']*')*$`)
)

// consoleCommands picks the commands from among their output. A command goes on
// after a backslash, inside quotes, and to the end of a here-document.
func consoleCommands(block []string, first int) []manualExample {
	var commands []manualExample
	for at := 0; at < len(block); at++ {
		text, isCommand := strings.CutPrefix(block[at], "$ ")
		if !isCommand {
			continue
		}
		line := first + at
		for at+1 < len(block) && !balancedQuotes.MatchString(text) {
			at++
			text += "\n" + block[at]
		}
		if here := hereDocument.FindStringSubmatch(text); here != nil {
			for at+1 < len(block) && block[at] != here[1] {
				at++
				text += "\n" + block[at]
			}
		}
		commands = append(commands, manualExample{line: line, text: text})
	}
	return commands
}

var (
	inlineCode  = regexp.MustCompile("`[^`\n]*`")
	linkTarget  = regexp.MustCompile(`\]\(([^)\s]+)|(?:src|href)="([^"]+)"`)
	headingLine = regexp.MustCompile(`(?m)^#+ +(.*)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN_ -]`)
)

func (p manualPage) hasAnchor(anchor string) bool {
	for _, heading := range headingLine.FindAllStringSubmatch(p.prose, -1) {
		if strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-") == anchor {
			return true
		}
	}
	return false
}

func TestManualLinksResolve(t *testing.T) {
	for _, page := range manualPages(t) {
		for _, link := range linkTarget.FindAllStringSubmatch(inlineCode.ReplaceAllString(page.prose, ""), -1) {
			target := link[1] + link[2]
			if strings.Contains(target, ":") {
				continue
			}
			file, anchor, _ := strings.Cut(target, "#")
			path := page.path
			if file != "" {
				path = filepath.Join(filepath.Dir(page.path), file)
			}
			if _, err := os.Stat(path); err != nil {
				t.Errorf("%s links to %s, which does not exist", page.path, target)
			} else if anchor != "" && filepath.Ext(path) == ".md" && !readManualPage(t, path).hasAnchor(anchor) {
				t.Errorf("%s links to %s, which has no such heading", page.path, target)
			}
		}
	}
}

func TestManualShowsTheTemplatesAndFields(t *testing.T) {
	page, err := os.ReadFile("../../docs/importing.md")
	mustSucceed(t, err)
	for _, kind := range []importer.Kind{importer.Orders, importer.Stock, importer.Materials} {
		if !strings.Contains(string(page), importer.Template(kind)) {
			t.Errorf("the template of %s is not shown as it is", kind)
		}
		for _, field := range importer.Fields(kind) {
			if !strings.Contains(string(page), "`"+field+"`") {
				t.Errorf("the field %s of %s is not described", field, kind)
			}
		}
	}
}
