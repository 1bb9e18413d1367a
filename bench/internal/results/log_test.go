package results

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

const good = `{"version":1,"file":"a.cnf","verdict":"accept"}` + "\n"

func save(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "r.jsonl")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestOpenMendsOrRefuses(t *testing.T) {
	for _, c := range []struct {
		name, before, after string
		lines               int
		says                string
	}{
		{"whole", good + "\n" + good, "", 2, ""},
		{"edited", "\uFEFF" + strings.ReplaceAll(good, "\n", "\r\n"), "", 1, ""},
		{"unended", good + good[:len(good)-1], good + good, 2, ""},
		{"torn", good + good[:20], good, 1, "torn"},
		{"torn at once", good + "{", good, 1, "torn"},
		{"zeros", good + "\x00\x00\x00", good, 1, "torn"},
		{"glued", good[:20] + good + good, "", 1, ":1: passed over a damaged line"},
		{"later", good + `{"version":2,"file":["a"]}` + "\n" + good[:9], "", -1, ":2: the line has version 2"},
		{"later and unended", `{"version":2}`, "", -1, "version 2"},
		{"a formula", "p cnf 1 1", "", -1, ":1: not a line"},
		{"other JSON", `{"s":8,"dnf":[]}`, "", -1, ":1: not a line"},
		{"indented JSON", "{\n \"s\": 8\n}", "", -1, ":1: not a line"},
		{"a binary", "\x00\x01\x02", "", -1, ":1: not a line"},
	} {
		path, lines, said := save(t, c.before), 0, ""
		log, err := Open(t.Context(), path, func(*Line, Span) { lines++ })
		if err != nil {
			lines, said = -1, err.Error()
		} else {
			said = strings.Join(log.Warnings, "\n")
			log.Close()
		}
		if c.after == "" {
			c.after = c.before
		}
		after, _ := os.ReadFile(path)
		if lines != c.lines || string(after) != c.after || !strings.Contains(said, c.says) || c.says == "" && said != "" {
			t.Errorf("%s: %d lines, said %q, left %q", c.name, lines, said, after)
		}
	}
}

// smallDisk writes what fits, as a real one does.
type smallDisk struct {
	storage
	room int64
}

func (d smallDisk) WriteAt(p []byte, offset int64) (int, error) {
	n, err := d.storage.WriteAt(p[:min(int64(len(p)), d.room-offset)], offset)
	if n < len(p) {
		err = syscall.ENOSPC
	}
	return n, err
}

func TestFullDiskLosesNothing(t *testing.T) {
	path := save(t, good)
	log, err := Open(t.Context(), path, func(*Line, Span) {})
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	log.file = smallDisk{log.file, int64(2*len(good) + 9)}
	first, second := log.Append([]byte(good)), log.Append([]byte(good))
	if after, _ := os.ReadFile(path); first != nil || !errors.Is(second, syscall.ENOSPC) || string(after) != good+good {
		t.Errorf("got %v and %v, leaving %q", first, second, after)
	}
}

func TestEncodeKeepsTheEmptyDNFAndOtherFields(t *testing.T) {
	line, err := decode([]byte(`{"version":1,"file":"a","verdict":"accept","dnf":[]}`))
	if err != nil {
		t.Fatal(err)
	}
	text, err := line.Encode([]byte("{\"file\": \"b\",\n \"extra\": {\"x\":\n1}}"))
	if got := string(text); err != nil || !strings.HasPrefix(got, `{"version":1,"file":"a",`) || !strings.Contains(got, `"dnf":[]`) ||
		!strings.HasSuffix(got, `,"extra":{"x":1}}`+"\n") || strings.Count(got, `"file"`) != 1 {
		t.Errorf("got %s, %v", text, err)
	}
}

func TestEncodedNamesAreInertAndUnchanged(t *testing.T) {
	const name = "a\x1b\x7f\u009b\u202e\\é"
	text, _ := (&Line{File: name, Verdict: Accept}).Encode(nil)
	if line, err := decode(text); err != nil || line.File != name || strings.ContainsAny(string(text), "\x1b\x7f\u009b\u202e") {
		t.Errorf("%q reads back as %+v, %v", text, line, err)
	}
}
