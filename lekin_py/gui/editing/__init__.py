"""What the Machines, Jobs and Routing windows share: tables whose cells edit the shop."""
