package main

func Example() {
	main()
	// Output: recorded 500 buffers, 24000 samples, 0 of them wrong
}
