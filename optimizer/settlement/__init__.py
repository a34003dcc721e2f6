"""What is finally paid for a year: the contract, the activity done and the rules in, the balance out."""
