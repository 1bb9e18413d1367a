package main

import (
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"dnfcheck"
	"dnfcheck/internal/safetext"
)

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name:        "verify",
		Usage:       "check a certificate against FILE",
		ArgsUsage:   "FILE CERTIFICATE",
		Description: "Exits 0 if the certificate holds and 1 if it does not. It says which output, projection and\nassumptions it is about, unless flags do.",
		Flags:       fileFlags(deltaFlag("the chance `D` allowed that a check by samples is wrong")),
		Action:      onFile(verifyCertificate, stoppedJSON),
	}
}

func verifyCertificate(j *job) error {
	path := j.cli.Args().Get(1)
	certificate, err := dnfcheck.ReadCertificate(path)
	if err != nil {
		return err
	}
	sel, err := j.selection()
	if err != nil {
		return err
	}
	// A mistake in the flags is the user's; one in the certificate is a flaw.
	if _, err := dnfcheck.NewProblem(j.file, sel); err != nil {
		return err
	}
	stated := certificate.Selection()
	if !j.cli.IsSet("output-index") && !j.cli.IsSet("output-name") {
		sel.Output = stated.Output
	}
	if sel.Project == nil {
		sel.Project = stated.Project
	}
	if sel.Assume == nil {
		sel.Assume = stated.Assume
	}
	j.progress.enter("verifying")
	subject := j.name
	v := dnfcheck.Verification{Reason: "it was made for another function: the file lacks its output or its variables"}
	if p, err := dnfcheck.NewProblem(j.file, sel); err == nil {
		if v, err = p.Verify(j.ctx, certificate, j.options); err != nil {
			return err
		}
		subject = newReport(j, j.out).subject(p.Output()) + describe(sel)
	}
	code, word := statusAccept, "holds"
	if !v.Holds {
		code, word = statusReject, "does not hold"
	}
	if j.cli.Bool("json") {
		err = printJSON(j, v)
	} else {
		newReport(j, j.out).say("The certificate %s for %s: %s.", word, subject, v.Reason)
	}
	if err != nil {
		return err
	}
	return code
}

// describe says how a selection changes the file's function.
func describe(sel dnfcheck.Selection) (text string) {
	if len(sel.Project) > 0 {
		text += ", projected on " + strconv.Quote(safetext.Excerpt(strings.Join(sel.Project, ",")))
	}
	if len(sel.Assume) > 0 {
		text += ", assuming " + strconv.Quote(safetext.Excerpt(strings.Join(sel.Assume, ",")))
	}
	return text
}
