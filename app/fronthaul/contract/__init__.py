"""The request and response models: the contract."""
