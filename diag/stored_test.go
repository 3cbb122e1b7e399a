package diag_test

import (
	"bytes"
	"encoding/json"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/diag"
)

// The first release wrote both files, from one Dump.
func TestReleasedDumpOpensWhole(t *testing.T) {
	stored := must(os.ReadFile("testdata/version1.json"))
	var dump diag.Dump
	require.NoError(t, json.Unmarshal(stored, &dump))
	var again bytes.Buffer
	require.NoError(t, dump.WriteJSON(&again))
	assert.JSONEq(t, string(stored), again.String())
	assert.Equal(t, string(must(os.ReadFile("testdata/version1.txt"))), text(t, &dump))
}
