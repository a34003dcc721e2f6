"""What requests and answers hold. Serializers check types; the rules are the actions'."""
