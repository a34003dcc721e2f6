import warnings

# pyHanko imports a deprecated class, and every command would start by saying so.
warnings.filterwarnings("ignore", message="DSA is deprecated", module=r"pyhanko")
