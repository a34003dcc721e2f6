"""The arithmetic of a contract's year: returns and the contract in force go in. It reads no table."""
