package diag

import (
	"fmt"
	"reflect"
	"strconv"
)

// An Object describes a lock, or what a thread waits for. It comes from the interface value alone: no
// method of the value is called and nothing that it points to is read, so others may be changing it.
type Object struct {
	Type    string `json:"type"`
	Address string `json:"address,omitempty"` // in hexadecimal, for a pointer, a channel or a map
	Text    string `json:"text,omitempty"`    // the value of a string, up to 256 bytes of it
}

const maxText = 256

func describe(value any) *Object {
	if value == nil {
		return nil
	}
	v := reflect.ValueOf(value)
	object := &Object{Type: v.Type().String()}
	switch v.Kind() {
	case reflect.Pointer, reflect.UnsafePointer, reflect.Chan, reflect.Map:
		object.Address = formatAddress(uint64(v.Pointer()))
	case reflect.String:
		if object.Text = v.String(); len(object.Text) > maxText {
			object.Text = object.Text[:maxText] + "…"
		}
	}
	return object
}

func formatAddress(address uint64) string { return fmt.Sprintf("0x%016x", address) }

// String prints the object as the JVM's jstack does, with any text quoted.
func (o Object) String() string {
	switch {
	case o.Address != "":
		return "<" + o.Address + "> (a " + o.Type + ")"
	case o.Text != "":
		return strconv.Quote(o.Text) + " (a " + o.Type + ")"
	}
	return "(a " + o.Type + ")"
}

// An Identity names a thread.
type Identity struct {
	ID   uint64 `json:"id"`
	Name string `json:"name"` // empty for an owner that has terminated
}

// String prints the quoted name and the ID.
func (i Identity) String() string {
	if i.Name == "" {
		return fmt.Sprintf("#%d (terminated)", i.ID)
	}
	return fmt.Sprintf("%q #%d", i.Name, i.ID)
}
