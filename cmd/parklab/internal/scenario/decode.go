package scenario

import (
	"bytes"
	"errors"
	"strings"
	"unicode"

	"golang.org/x/text/encoding"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

const unreadableComment = "(the comment is in another encoding: save the file as UTF-8 to see it)"

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u0085", "\n", "\u2028", "\n", "\u2029", "\n")

// decode returns the lines of a file. Bytes that are not valid in its encoding become U+FFFD, which
// matters only outside comments.
func decode(data []byte) ([]string, error) {
	data, err := detect(data).NewDecoder().Bytes(data)
	if err != nil || bytes.IndexByte(data, 0) >= 0 {
		return nil, errors.New("this is not a text file: save it as UTF-8")
	}
	text := strings.TrimSuffix(string(data), "\x1a") // the end-of-file mark of DOS
	return strings.Split(lineEnds.Replace(text), "\n"), nil
}

// detect goes by the byte-order mark. Without one, UTF-16 shows in the zero halves of its ASCII.
func detect(data []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	marked := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case marked("\xff\xfe\x00\x00"), marked("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case marked("\xff\xfe"), marked("\xfe\xff"), zeros[1] > max(zeros[0], len(data)/16):
		return utf16.UTF16(utf16.LittleEndian, utf16.UseBOM)
	case zeros[0] > len(data)/16:
		return utf16.UTF16(utf16.BigEndian, utf16.UseBOM)
	}
	return utf16.UTF8
}

// split returns the words of a line, of which a colon is one, and its comment. It evens out what
// editors and input methods put in: invisible marks, full-width forms and typographic minus signs.
func split(line string) (words []string, comment string) {
	for _, mark := range []string{"#", "＃", "//"} {
		if i := strings.Index(line, mark); i >= 0 {
			line, comment = line[:i], line[i:]+comment
		}
	}
	line = strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Cf, r):
			return -1
		case r == '−' || r == '–':
			return '-'
		}
		return r
	}, line)
	line = strings.ReplaceAll(norm.NFKC.String(line), ":", " : ")
	if strings.ContainsRune(comment, unicode.ReplacementChar) {
		comment = unreadableComment
	}
	return strings.Fields(line), strings.Join(strings.Fields(strings.TrimLeft(comment, "#＃/")), " ")
}
