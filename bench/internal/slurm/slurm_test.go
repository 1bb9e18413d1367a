//go:build unix

package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestScriptKeepsWords(t *testing.T) {
	folder := filepath.Join(t.TempDir(), `it's "a" $HOME 100%j`)
	if err := os.Mkdir(folder, 0o777); err != nil {
		t.Fatal(err)
	}
	paths := []string{"a b", "it's", `"q"`, "$(echo no)", "`echo no`", "*", "", "new\r\nline", `back\slash`, "-dash", "~", "a;b", "\xff"}
	a := Array{Tasks: 4, Folder: folder, Command: []string{"printf", `%s\0`}, Paths: paths, Out: filepath.Join(folder, "r.jsonl")}
	cmd := exec.Command("sh")
	cmd.Stdin, cmd.Env = strings.NewReader(a.Script()), append(os.Environ(), "SLURM_ARRAY_TASK_ID=3")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	log, err := os.ReadFile(filepath.Join(folder, "r.3-of-4.log"))
	if err != nil {
		t.Fatal(err)
	}
	got := strings.Split(strings.TrimSuffix(string(log), "\x00"), "\x00")
	if want := append([]string{"--shard", "3/4", "--out", a.Results(3), "--"}, paths...); !slices.Equal(got, want) {
		t.Errorf("the task got %q, want %q", got, want)
	}
}

func TestSubmit(t *testing.T) {
	bin := t.TempDir()
	t.Setenv("PATH", bin)
	a := Array{Tasks: 2, Out: "/r.jsonl", Sbatch: []string{"--partition=long"}}
	for _, c := range []struct{ sbatch, job, complaint string }{
		{"", "", "not on PATH"},
		{`echo welcome; case "$*" in *--array=1-2*--partition=long) echo '17;east';; esac`, "17", ""},
		{"echo invalid partition >&2; exit 1", "", "invalid partition"},
		{"exit 0", "", "no job number"},
	} {
		if c.sbatch != "" {
			if err := os.WriteFile(filepath.Join(bin, "sbatch"), []byte("#!/bin/sh\n"+c.sbatch), 0o777); err != nil {
				t.Fatal(err)
			}
		}
		job, err := a.Submit(t.Context())
		if job != c.job || (err == nil) != (c.complaint == "") || err != nil && !strings.Contains(err.Error(), c.complaint) {
			t.Errorf("%q: got %q, %v", c.sbatch, job, err)
		}
	}
}
