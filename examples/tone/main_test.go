package main

func Example() {
	main()
	// Output: played 110 cycles of 440 Hz
}
