"""CP-SAT models of INRC2010 and of Curtois and Qu. They import nothing of rosterdsl."""
