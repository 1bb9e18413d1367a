package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"
)

func manualCommand() *cli.Command {
	return &cli.Command{
		Name:  "manual",
		Usage: "print the man page, to read with: dnfcheck manual | man -l -",
		Action: func(c *cli.Context) error {
			if c.NArg() > 0 {
				return fmt.Errorf("manual takes no arguments, but got %q", c.Args().Slice())
			}
			_, err := io.WriteString(c.App.Writer, manual(c.App))
			return err
		},
	}
}

// option is a flag, as the man page and the completions need it.
type option struct {
	names       []string // with their dashes
	placeholder string   // "" for a switch
	usage       string
	fallback    string
	takesFile   bool
}

func optionsOf(command *cli.Command) (options []option) {
	for _, flag := range command.VisibleFlags() {
		f, ok := flag.(cli.DocGenerationFlag)
		if !ok || flag == cli.HelpFlag {
			continue
		}
		o := option{usage: strings.ReplaceAll(f.GetUsage(), "`", "")}
		for _, name := range f.Names() {
			o.names = append(o.names, strings.Repeat("-", min(len(name), 2))+name)
		}
		if f.TakesValue() {
			o.placeholder, o.fallback = "VALUE", strings.Trim(f.GetDefaultText(), `"`)
			if parts := strings.Split(f.GetUsage(), "`"); len(parts) > 2 {
				o.placeholder = parts[1]
			}
		}
		if text, ok := flag.(*cli.StringFlag); ok {
			o.takesFile = text.TakesFile
		}
		options = append(options, o)
	}
	return options
}

// manual writes roff. An option that an earlier command has described is only named.
func manual(app *cli.App) string {
	var page strings.Builder
	line := func(macro, text string) {
		text = strings.NewReplacer(`\`, `\e`, "-", `\-`, "^", `\(ha`, `"`, `\(dq`).Replace(text)
		fmt.Fprintf(&page, "%s\\&%s\n", macro, text)
	}
	paragraphs := func(text string) {
		for paragraph := range strings.SplitAfterSeq(text, ".\n") {
			if paragraph != "" {
				line(".PP\n", strings.Join(strings.Fields(paragraph), " "))
			}
		}
	}
	fmt.Fprintf(&page, ".TH DNFCHECK 1 \"\" \"dnfcheck %s\"\n.nh\n.ad l\n.SH NAME\n%s \\- %s\n.SH SYNOPSIS\n", app.Version, app.Name, app.Usage)
	for usage := range strings.Lines(app.UsageText) {
		line(".br\n", strings.TrimSpace(usage))
	}
	page.WriteString(".SH DESCRIPTION\n")
	paragraphs(app.Description)
	page.WriteString(".SH COMMANDS\n")
	described := map[string]bool{}
	for _, command := range app.VisibleCommands() {
		line(".SS ", strings.TrimSpace(app.Name+" "+command.Name+" "+command.ArgsUsage))
		line("", strings.ToUpper(command.Usage[:1])+command.Usage[1:]+".")
		paragraphs(command.Description)
		var again []string
		for _, o := range optionsOf(command) {
			if described[o.names[0]+o.usage] {
				again = append(again, o.names[0])
				continue
			}
			described[o.names[0]+o.usage] = true
			line(".TP\n.B ", strings.TrimSpace(strings.Join(o.names, ", ")+" "+o.placeholder))
			if o.fallback != "" {
				o.usage += " (default: " + o.fallback + ")"
			}
			line("", o.usage)
		}
		if len(again) > 0 {
			paragraphs("As above: " + strings.Join(again, ", ") + ".")
		}
	}
	return page.String()
}
