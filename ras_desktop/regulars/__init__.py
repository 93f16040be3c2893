"""What ties one day to the next: the regular carers and times of the calls that recur."""
